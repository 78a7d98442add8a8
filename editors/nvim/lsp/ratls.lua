-- How Neovim starts the server. `vim.lsp.enable` reads this file.

local function is_bundled_library(root)
  return vim.uv.fs_stat(root .. '/__init__.py') and vim.uv.fs_stat(root .. '/auto/op_add.rat')
end

---@type vim.lsp.Config
return {
  cmd = { 'ratls', '--stdio' },
  filetypes = { 'rat', 'rattest' },
  root_dir = function(buffer, on_root)
    local file = vim.api.nvim_buf_get_name(buffer)
    if file == '' then
      -- A server tells buffers apart by their names.
      return
    end
    on_root(require('rat.project').root_of(file))
  end,
  -- A jump into the bundled library stays with the project's server, which knows the callers.
  reuse_client = function(client, config)
    return client.name == config.name
      and not client:is_stopped()
      and (client.root_dir == config.root_dir or is_bundled_library(config.root_dir) ~= nil)
  end,
  capabilities = { experimental = { commands = { commands = { 'rat.startRename' } } } },
  commands = {
    ['rat.startRename'] = function(command, context)
      local request, client = command.arguments[1], vim.lsp.get_client_by_id(context.client_id)
      if client and vim.uri_to_bufnr(request.uri) == vim.api.nvim_get_current_buf() then
        require('rat.ranges').go_to(request.position, client.offset_encoding)
        vim.lsp.buf.rename(nil, { name = client.name })
      end
    end,
    ['rat.runAndShow'] = function(command)
      local request = command.arguments[1]
      require('rat.run').start(vim.uri_to_bufnr(request.uri), request.range)
    end,
    ['rat.liveValues'] = function(command)
      local request = command.arguments[1]
      require('rat.live').switch(vim.uri_to_bufnr(request.uri), request.on)
    end,
  },
  handlers = {
    ['rat/output'] = require('rat.current').on_output,
    ['textDocument/inlayHint'] = require('rat.hints').on_hints,
    ['workspace/inlayHint/refresh'] = require('rat.hints').on_refresh,
  },
}
