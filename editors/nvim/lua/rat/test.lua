-- :RatTest: `rat test` in the background, with what did not pass in the quickfix list.

local project = require('rat.project')
local server = require('rat.server')

local M = {}

local QUICKFIX_TITLE = 'rat test'

--- The process that is running, if any.
---@type vim.SystemObj?
local current

local function notify(message, level)
  vim.notify('rat: ' .. message, level)
end

--- The buffers of code and tests that differ from the disk, which is what `rat test` reads.
local function unsaved_buffers()
  return vim.tbl_filter(function(buffer)
    return vim.bo[buffer].modified and vim.api.nvim_buf_get_name(buffer) ~= ''
  end, project.buffers())
end

--- Adds a quickfix entry for the first line of `text`, and plain lines for the rest.
local function add_entry(entries, place, text)
  local lines = vim.split(text, '\n', { trimempty = true })
  table.insert(entries, vim.tbl_extend('error', place, { type = 'E', text = lines[1] }))
  for index = 2, #lines do
    table.insert(entries, { text = '  ' .. lines[index], valid = 0 })
  end
end

local function failure_text(test)
  local text = ('%s: %s'):format(test.name, test.message)
  if test.expected and test.actual then
    return ('%s\nexpected: %s\nactual:   %s'):format(text, test.expected, test.actual)
  end
  return text
end

local function entries_of(report)
  local entries = {}
  for _, problem in ipairs(report.errors) do
    local place = { filename = problem.file, lnum = problem.line, col = problem.column }
    add_entry(entries, place, problem.message)
  end
  for _, test in ipairs(report.tests) do
    if test.status ~= 'passed' then
      add_entry(entries, { filename = test.file, lnum = test.line }, failure_text(test))
    end
  end
  return entries
end

--- Fills the quickfix list, and opens it unless it is empty. The cursor stays in its window.
local function show_entries(entries)
  local is_ours = vim.fn.getqflist({ title = 0 }).title == QUICKFIX_TITLE
  vim.fn.setqflist({}, is_ours and 'r' or ' ', { title = QUICKFIX_TITLE, items = entries })
  local window = vim.api.nvim_get_current_win()
  -- Neither can be done from the command-line window, nor once the window has closed.
  pcall(vim.cmd.cwindow, { mods = { split = 'botright' } })
  pcall(vim.api.nvim_set_current_win, window)
end

--- Shows a finished run. `was_edited` says whether a buffer changed while it ran.
---@param done vim.SystemCompleted
local function conclude(done, was_edited)
  -- Failing tests make the exit status non-zero too, so the report is what counts.
  local ok, report = pcall(vim.json.decode, done.stdout, { luanil = { object = true } })
  if not ok then
    return notify('`rat test` gave no report. ' .. vim.trim(done.stderr), vim.log.levels.ERROR)
  end
  local entries = entries_of(report)
  local unsaved = unsaved_buffers()
  for _, buffer in ipairs(unsaved) do
    add_entry(entries, { bufnr = buffer, lnum = 1 }, 'Its unsaved changes were not tested.')
  end
  show_entries(entries)

  local summary = ('%d passed, %d failed'):format(report.passed, report.failed)
  if #report.errors > 0 then
    summary = ('%s, %d could not be read'):format(summary, #report.errors)
  elseif #report.tests == 0 then
    summary = 'No tests found'
  end
  if was_edited or #unsaved > 0 then
    summary = 'Out of date, without the latest edits: ' .. summary
  end
  local is_pass = done.code == 0 and #entries == 0 and not was_edited
  notify(summary, is_pass and vim.log.levels.INFO or vim.log.levels.ERROR)
end

--- Stops the tests. Gives whether any were running.
function M.cancel()
  local stopped = current
  current = nil
  if stopped then
    stopped:kill('sigterm')
  end
  return stopped ~= nil
end

--- What the command asks to run: its paths, the test on its line, or else the whole project.
local function targets_of(command)
  local file = vim.api.nvim_buf_get_name(0)
  if #command.fargs > 0 then
    return vim.tbl_map(vim.fs.abspath, command.fargs)
  elseif command.range > 0 then
    return { ('%s:%d'):format(file, command.line1) }
  end
  local is_in_project = file ~= '' and vim.list_contains(project.buffers(), vim.fn.bufnr())
  return { is_in_project and project.root_of(file) or vim.fn.getcwd() }
end

--- Carries out :RatTest.
---@param command vim.api.keyset.create_user_command.command_args
function M.command(command)
  local rat = server.interpreter()
  if not rat then
    return notify(server.missing() or '`rat` was not found.', vim.log.levels.WARN)
  end
  M.cancel()
  if command.bang or vim.o.autowrite or vim.o.autowriteall then
    for _, buffer in ipairs(unsaved_buffers()) do
      vim.api.nvim_buf_call(buffer, function()
        vim.cmd('silent update')
      end)
    end
  end

  local was_edited = project.watch_edits()
  local process
  local function on_exit(done)
    if current == process then
      current = nil
      conclude(done, was_edited())
    end
  end
  local words = vim.list_extend({ rat, 'test', '--json' }, targets_of(command))
  process = vim.system(words, { text = true }, vim.schedule_wrap(on_exit))
  current = process
  vim.api.nvim_echo({ { 'rat: Testing… (:RatCancel stops it)' } }, false, {})
end

return M
