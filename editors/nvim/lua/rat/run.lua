-- :RatRun, :RatNext and :RatCancel.

local current = require('rat.current')
local parameters = require('rat.parameters')
local project = require('rat.project')
local ranges = require('rat.ranges')
local results = require('rat.results')
local server = require('rat.server')

local M = {}

local DEFAULT_TIMEOUT_SECONDS = 60

--- The run that :RatNext is waiting for, and how many more times it was given meanwhile.
---@type { run: rat.Run, buffer: integer, range: lsp.Range, repeats: integer }?
local stepping

--- Runs a range, asks for any parameters that it needs, and shows the result.
---@param on_success fun(answer: table)? called if it gives a value and the buffer is as it was
---@return rat.Run
local function run_range(client, buffer, range, on_success)
  local tick = vim.b[buffer].changedtick
  local was_edited = project.watch_edits()
  -- The first request has no bindings, so that the server says which ones matter.
  local request = {
    uri = vim.uri_from_bufnr(buffer),
    range = range,
    bindings = vim.empty_dict(),
    timeout = vim.g.rat_run_timeout or DEFAULT_TIMEOUT_SECONDS,
    details = true,
  }

  local function on_answer(run, answer)
    if parameters.lacks(request.bindings, answer.needs) then
      current.finish(run, answer)
      results.withdraw(buffer, run.result)
      return parameters.bind(buffer, answer.needs, request.bindings, function()
        if vim.b[buffer].changedtick ~= tick then
          return server.warn('The code has changed. Run it again.')
        end
        current.start(client, buffer, request, on_answer)
      end)
    end
    if answer.error then
      -- A parameter's value may have caused the error, so ask for it again next time.
      parameters.ask_again(buffer)
    elseif answer.passed and was_edited() then
      results.withdraw(buffer, run.result)
    end
    if not current.finish(run, answer) then
      vim.notify('rat: Before the latest edit: ' .. answer.inline)
    end
    if on_success and not answer.error and vim.b[buffer].changedtick == tick then
      on_success(answer)
    end
  end
  return current.start(client, buffer, request, on_answer)
end

--- Runs a range that the server chose, for a code lens or a code action.
---@param range lsp.Range
function M.start(buffer, range)
  local client = server.of_buffer(buffer)
  if client then
    run_range(client, buffer, range)
  end
end

--- Carries out :RatRun.
---@param command vim.api.keyset.create_user_command.command_args
---@param is_visual boolean whether it is given the latest visual selection
function M.command(command, is_visual)
  local buffer = vim.api.nvim_get_current_buf()
  local client = server.of_buffer(buffer)
  if not client then
    return
  end
  if command.bang then
    parameters.ask_again(buffer)
  end
  local encoding = client.offset_encoding
  local range = is_visual and ranges.visual(encoding)
    or command.range == 0 and ranges.cursor(encoding)
    or ranges.lines(command.line1, command.line2, encoding)
  run_range(client, buffer, range)
end

--- Carries out :RatNext. If it is repeated before the cursor has moved, the repeat is queued.
---@param repeats integer? how many further statements to run
function M.next(repeats)
  local buffer = vim.api.nvim_get_current_buf()
  local client = server.of_buffer(buffer)
  if not client then
    return
  end
  local here = ranges.cursor(client.offset_encoding)
  local step = { buffer = buffer, range = here, repeats = repeats or 0 }
  local function is_cursor_at(waiting)
    return vim.api.nvim_get_current_buf() == waiting.buffer
      and vim.deep_equal(ranges.cursor(client.offset_encoding), waiting.range)
  end
  if stepping and stepping.run.result.kind == 'running' and is_cursor_at(stepping) then
    stepping.repeats = stepping.repeats + 1
    return
  end
  stepping = step
  step.run = run_range(client, buffer, here, function(answer)
    if answer.next and is_cursor_at(step) then
      ranges.go_to(answer.next, client.offset_encoding)
      if step.repeats > 0 then
        M.next(step.repeats - 1)
      end
    end
  end)
end

--- Carries out :RatCancel.
function M.cancel()
  local stopped_tests = require('rat.test').cancel()
  local stopped = current.stop('Cancelled') or stopped_tests
  vim.api.nvim_echo({ { stopped and 'rat: Cancelled.' or 'rat: Nothing is running.' } }, false, {})
end

return M
