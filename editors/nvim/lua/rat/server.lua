-- Finding the server, and sending it commands.

local M = {}

local START_MILLISECONDS = 10000

--- The server's configured executable, or nil if a function starts the server.
---@return string?
function M.executable()
  local cmd = vim.lsp.config.ratls.cmd
  return type(cmd) == 'table' and cmd[1] or nil
end

--- The `rat` that was installed with the server, or else the one on PATH.
---@return string?
function M.interpreter()
  local server = vim.fn.exepath(M.executable() or 'ratls')
  local candidates = { 'rat' }
  if server ~= '' then
    local beside = vim.fs.joinpath(vim.fs.dirname(vim.fn.resolve(server)), 'rat')
    table.insert(candidates, 1, beside)
  end
  return vim.iter(candidates):map(vim.fn.exepath):find(function(path)
    return path ~= ''
  end)
end

--- What to tell the user, if the executable is not there.
---@return string?
function M.missing()
  local executable = M.executable()
  if executable and vim.fn.executable(executable) == 0 then
    -- Short enough for one line, so that opening a file does not end at a hit-enter prompt.
    return ('`%s` was not found. Run `pipx install .` in its clone.'):format(executable)
  end
end

--- The buffer's server, waiting for one that is starting. Or else nil, and the reason.
---@return vim.lsp.Client?, string?
local function find(buffer)
  local function attached()
    return vim.lsp.get_clients({ bufnr = buffer, name = 'ratls' })[1]
  end
  if vim.bo[buffer].filetype ~= 'rat' then
    return nil, 'This is not a rat buffer.'
  elseif vim.api.nvim_buf_get_name(buffer) == '' then
    return nil, 'Give this buffer a name first, such as with `:write scratch.rat`.'
  elseif not attached() and M.missing() then
    return nil, M.missing()
  elseif not attached() and vim.lsp.is_enabled('ratls') then
    -- This also restarts a server that has stopped.
    vim.api.nvim_exec_autocmds('FileType', { group = 'nvim.lsp.enable', buffer = buffer })
    vim.wait(START_MILLISECONDS, attached, 10)
  end
  return attached(), 'ratls is not running. See `:checkhealth rat`.'
end

--- Tells the user of something that could not be done.
function M.warn(message)
  vim.notify('rat: ' .. message, vim.log.levels.WARN)
end

--- The buffer's server. If there is none, the user is told why.
---@return vim.lsp.Client?
function M.of_buffer(buffer)
  local client, problem = find(buffer)
  if not client then
    M.warn(problem)
  end
  return client
end

--- Turns JSON's nulls into nil, in place. Neovim 0.12 gives them as `vim.NIL`, which is truthy.
local function without_nulls(object)
  for key, value in pairs(object) do
    if value == vim.NIL then
      object[key] = nil
    elseif type(value) == 'table' then
      without_nulls(value)
    end
  end
  return object
end

--- Sends one of the server's commands, and gives the id of the request.
---@param on_answer fun(failure: lsp.ResponseError?, answer: table?)
---@return integer?
function M.execute(client, command, argument, on_answer)
  local params = { command = command, arguments = { argument } }
  local _, id = client:request('workspace/executeCommand', params, function(failure, answer)
    on_answer(failure, not failure and without_nulls(answer) or nil)
  end, vim.uri_to_bufnr(argument.uri))
  return id
end

return M
