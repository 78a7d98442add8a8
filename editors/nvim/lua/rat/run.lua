-- :RatRun: one run at a time, from the request to the result on screen.

local parameters = require('rat.parameters')
local project = require('rat.project')
local ranges = require('rat.ranges')
local results = require('rat.results')
local server = require('rat.server')

local M = {}

local DEFAULT_TIMEOUT_SECONDS = 60
--- How long a run may take before the user is told that it is still going.
local QUIET_MILLISECONDS = 500

--- The request that is waiting for its answer.
---@type { client: vim.lsp.Client, id: integer?, is_slow: boolean? }?
local current

local function warn(message)
  vim.notify('rat: ' .. message, vim.log.levels.WARN)
end

local function echo(message)
  vim.api.nvim_echo({ { message } }, false, {})
end

local function stop()
  if current and current.id then
    current.client:cancel_request(current.id)
  end
  current = nil
end

--- Turns JSON's nulls into nil, in place. Neovim 0.12 gives them as `vim.NIL`, which is true.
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

--- Sends one request. `on_result` is called unless it is cancelled or the server fails.
local function send(client, buffer, request, on_result)
  stop()
  local this = { client = client }
  current = this
  local params = { command = 'rat.runSelection', arguments = { request } }
  local _, id = client:request('workspace/executeCommand', params, function(failure, result)
    if current ~= this then
      return
    end
    current = nil
    if this.is_slow then
      echo('')
    end
    if failure then
      warn(failure.message)
    elseif vim.api.nvim_buf_is_loaded(buffer) then
      on_result(without_nulls(result))
    end
  end, buffer)
  this.id = id
  vim.defer_fn(function()
    if current == this then
      this.is_slow = true
      echo('rat: Running… (:RatCancel stops it)')
    end
  end, QUIET_MILLISECONDS)
end

--- Runs a range, asks for any parameters that it needs, and shows the result.
local function run(client, buffer, range)
  local tick = vim.b[buffer].changedtick
  local was_edited = project.watch_edits()
  local bindings = vim.empty_dict()
  local request = {
    uri = vim.uri_from_bufnr(buffer),
    range = range,
    bindings = bindings,
    timeout = vim.g.rat_run_timeout or DEFAULT_TIMEOUT_SECONDS,
    details = true,
  }

  local function finish(result)
    if result.error then
      -- The fault may lie in an answer, which must not stick.
      parameters.ask_again(buffer)
    end
    if vim.b[buffer].changedtick ~= tick or (result.passed and was_edited()) then
      return results.announce(result, bindings)
    end
    local ran = result.range or range
    local last = math.min(ran['end'].line, vim.api.nvim_buf_line_count(buffer) - 1)
    results.show(buffer, math.min(ran.start.line, last), last, result, bindings)
  end

  -- The first request has no bindings, so that the server says which ones matter.
  local function attempt()
    if vim.b[buffer].changedtick ~= tick then
      return warn('The code has changed. Run it again.')
    end
    send(client, buffer, request, function(result)
      local unbound = vim.tbl_filter(function(name)
        return not bindings[name]
      end, result.needs)
      if #unbound == 0 then
        finish(result)
      else
        parameters.bind(buffer, unbound, bindings, attempt)
      end
    end)
  end
  attempt()
end

--- Runs a range that the server chose, for a code lens or a code action.
---@param range lsp.Range
function M.start(buffer, range)
  local client, problem = server.of_buffer(buffer)
  if not client then
    return warn(problem)
  end
  run(client, buffer, range)
end

--- Carries out :RatRun.
---@param command vim.api.keyset.create_user_command.command_args
---@param is_visual boolean whether it is given the latest visual selection
function M.command(command, is_visual)
  local buffer = vim.api.nvim_get_current_buf()
  local client, problem = server.of_buffer(buffer)
  if not client then
    return warn(problem)
  end
  if command.bang then
    parameters.ask_again(buffer)
  end
  local encoding = client.offset_encoding
  local range = is_visual and ranges.visual(encoding)
    or command.range == 0 and ranges.cursor(encoding)
    or ranges.lines(command.line1, command.line2, encoding)
  run(client, buffer, range)
end

--- Carries out :RatCancel.
function M.cancel()
  local stopped_tests = require('rat.test').cancel()
  echo((current or stopped_tests) and 'rat: Cancelled.' or 'rat: Nothing is running.')
  stop()
end

return M
