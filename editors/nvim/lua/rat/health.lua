-- :checkhealth rat

local server = require('rat.server')

local M = {}

local VERSION_MILLISECONDS = 10000

local function check_executable(executable)
  local path = vim.fn.exepath(executable)
  local started, process = pcall(vim.system, { path, '--version' }, { text = true })
  local done = started and process:wait(VERSION_MILLISECONDS) or { stderr = process }
  if done.code == 0 then
    vim.health.ok(('%s, at %s'):format(vim.trim(done.stdout), path))
  else
    vim.health.error(('`%s --version` failed'):format(path), done.stderr)
  end
end

function M.check()
  vim.health.start('rat')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or newer is needed.')
  end

  if server.missing() then
    vim.health.error(server.missing(), 'To use one that is not on PATH, see :help rat-server')
  elseif server.executable() then
    check_executable(server.executable())
  end

  if not vim.lsp.is_enabled('ratls') then
    vim.health.warn('The server is not enabled.', ":lua vim.lsp.enable('ratls')")
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'ratls' })) do
    vim.health.ok(('Serving %s'):format(client.root_dir))
  end
end

return M
