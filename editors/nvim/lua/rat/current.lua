-- The one run in progress: its request, its mark beside the code, and its output so far.

local results = require('rat.results')
local server = require('rat.server')

local M = {}

--- A request that is waiting for its answer.
---@class rat.Run
---@field client vim.lsp.Client
---@field buffer integer
---@field tick integer the buffer's |b:changedtick| when it was sent
---@field range lsp.Range what was asked for, which the server may widen to a statement
---@field is_placed boolean?
---@field token string its name in `rat/output`
---@field result rat.Result what is shown of it
---@field id integer?

---@type rat.Run?
local current

--- Marks `range` as running, unless the run has a mark already or the code has been edited.
local function place(run, range)
  local is_loaded = vim.api.nvim_buf_is_loaded(run.buffer)
  if not run.is_placed and is_loaded and vim.b[run.buffer].changedtick == run.tick then
    run.is_placed = true
    results.place(run.buffer, range, run.result)
  end
end

--- Shows a run's result. Returns whether it is shown beside its code.
---@param run rat.Run
---@param answer table the fields of its result
function M.finish(run, answer)
  for name, value in pairs(answer) do
    run.result[name] = value
  end
  return results.renew(run.buffer, run.result)
end

local function fail(run, reason)
  place(run, run.range)
  M.finish(run, { kind = 'error', inline = reason })
end

--- Stops the run, and shows `reason` with its output so far. Returns whether there was a run.
function M.stop(reason)
  local run = current
  if not run then
    return false
  end
  current = nil
  if run.id and not run.client:is_stopped() then
    run.client:cancel_request(run.id)
  end
  fail(run, reason)
  return true
end

--- Stops the run if it belongs to `buffer`, which is being closed or has lost its server.
function M.abandon(buffer)
  local run = current
  if run and run.buffer == buffer then
    -- No text may be changed while a buffer is being closed.
    vim.schedule(function()
      if current == run then
        M.stop('Stopped: ratls has left this buffer')
      end
    end)
  end
end

--- Starts a run in place of any other. `on_answer` is called unless it is stopped or refused.
---@param request table the argument of `rat.runSelection`
---@param on_answer fun(run: rat.Run, answer: table)
---@return rat.Run
function M.start(client, buffer, request, on_answer)
  M.stop('Cancelled')
  local run = {
    client = client,
    buffer = buffer,
    tick = vim.b[buffer].changedtick,
    range = request.range,
    token = ('%d'):format(vim.uv.hrtime()),
    result = { kind = 'running', inline = 'Running… (:RatCancel stops it)', output = '' },
  }
  current = run
  results.renew(buffer, run.result)
  local argument = vim.tbl_extend('error', request, { token = run.token })
  run.id = server.execute(client, 'rat.runSelection', argument, function(failure, answer)
    if current ~= run or not vim.api.nvim_buf_is_loaded(buffer) then
      return
    end
    current = nil
    if failure then
      return fail(run, failure.message)
    end
    place(run, answer.range or run.range)
    on_answer(run, answer)
  end)
  return run
end

--- Handles `rat/output`.
---@type lsp.Handler
function M.on_output(_, news)
  if current and current.token == news.token then
    current.result.output = current.result.output .. (news.text or '')
    if news.range then
      place(current, news.range)
    end
    results.renew(current.buffer, current.result)
  end
end

return M
