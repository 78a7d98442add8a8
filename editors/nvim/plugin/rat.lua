if vim.g.loaded_rat or vim.fn.has('nvim-0.11') == 0 then
  return
end
vim.g.loaded_rat = 1

vim.lsp.enable('ratls')

local group = vim.api.nvim_create_augroup('rat', {})

vim.api.nvim_create_autocmd('FileType', {
  group = group,
  pattern = { 'rat', 'rattest' },
  desc = 'Say how to install ratls if it is missing',
  callback = function()
    local problem = require('rat.server').missing()
    if problem and vim.lsp.is_enabled('ratls') then
      vim.notify_once('rat: ' .. problem, vim.log.levels.WARN)
    end
  end,
})

--- Calls `action(client, event)` on an LSP event of our server.
local function on_server_event(name, description, action)
  vim.api.nvim_create_autocmd(name, {
    group = group,
    desc = description,
    callback = function(event)
      local client = vim.lsp.get_client_by_id(event.data.client_id)
      if client and client.name == 'ratls' then
        action(client, event)
      end
    end,
  })
end

on_server_event('LspNotify', 'Keep results and live values current', function(client, event)
  if event.data.method:find('/didChange') then
    require('rat.results').withdraw_outdated()
  elseif event.data.method == 'textDocument/didOpen' then
    require('rat.live').resume(client, vim.uri_to_bufnr(event.data.params.textDocument.uri))
  end
end)

on_server_event('LspDetach', 'End a run that will get no answer', function(_, event)
  require('rat.current').abandon(event.buf)
end)

-- A command is given only line numbers, so it takes the command line to tell `'<,'>` from `3,4`.
local typed_visual_range = false
vim.api.nvim_create_autocmd('CmdlineLeave', {
  group = group,
  pattern = ':',
  desc = 'Note whether :RatRun is given the visual selection',
  callback = function()
    typed_visual_range = not vim.v.event.abort and vim.fn.getcmdline():find("^'<,'>%s*RatR") ~= nil
  end,
})

vim.api.nvim_create_user_command('RatRun', function(command)
  local is_visual = typed_visual_range
  typed_visual_range = false
  -- A <Cmd> mapping stays in Visual mode, and gives no range.
  if vim.list_contains({ 'v', 'V', vim.keycode('<C-V>') }, vim.fn.mode()) then
    vim.cmd.normal({ vim.keycode('<Esc>'), bang = true })
    is_visual = true
  end
  require('rat.run').command(command, is_visual)
end, { range = true, bang = true, bar = true, desc = 'Run rat code and show its value' })

vim.api.nvim_create_user_command('RatNext', function()
  require('rat.run').next()
end, { bar = true, desc = 'Run the rat statement at the cursor, and move to the next' })

vim.api.nvim_create_user_command('RatLive', function(command)
  require('rat.live').command(command)
end, { bang = true, bar = true, desc = "Turn this buffer's live values on or off" })

vim.api.nvim_create_user_command('RatTest', function(command)
  require('rat.test').command(command)
end, {
  nargs = '*',
  complete = 'file',
  range = true,
  bang = true,
  bar = true,
  desc = 'Run rat tests, and put failures in the quickfix list',
})

vim.api.nvim_create_user_command('RatCancel', function()
  require('rat.run').cancel()
end, { bar = true, desc = 'Stop the rat code that is running' })

vim.api.nvim_create_user_command('RatShow', function()
  require('rat.results').open()
end, { bar = true, desc = 'Show the whole of a rat result' })

vim.api.nvim_create_user_command('RatClear', function()
  require('rat.results').clear(vim.api.nvim_get_current_buf())
end, { bar = true, desc = 'Remove the rat results from this buffer' })

vim.keymap.set({ 'n', 'x' }, '<Plug>(rat-run)', '<Cmd>RatRun<CR>')
vim.keymap.set('n', '<Plug>(rat-next)', '<Cmd>RatNext<CR>')
vim.keymap.set('n', '<Plug>(rat-live)', '<Cmd>RatLive<CR>')
vim.keymap.set('n', '<Plug>(rat-test)', '<Cmd>RatTest<CR>')
vim.keymap.set('n', '<Plug>(rat-cancel)', '<Cmd>RatCancel<CR>')
vim.keymap.set('n', '<Plug>(rat-show)', '<Cmd>RatShow<CR>')
vim.keymap.set('n', '<Plug>(rat-clear)', '<Cmd>RatClear<CR>')

for name, link in pairs({
  RatResult = 'DiagnosticVirtualTextOk',
  RatError = 'DiagnosticVirtualTextError',
  RatRunning = 'DiagnosticVirtualTextInfo',
  RatOutput = 'Comment',
  ['@lsp.mod.mutable.rat'] = 'Underlined',
  ['@lsp.mod.lazy.rat'] = '@markup.italic',
}) do
  vim.api.nvim_set_hl(0, name, { link = link, default = true })
end
