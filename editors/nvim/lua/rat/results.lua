-- The results shown at the ends of lines. Each is removed when its code is edited.

local hints = require('rat.hints')
local layout = require('rat.layout')
local window = require('rat.window')

local M = {}

local api = vim.api
local namespace = api.nvim_create_namespace('rat.results')

local HIGHLIGHTS = {
  running = 'RatRunning',
  output = 'RatOutput',
  error = 'RatError',
  timeout = 'RatError',
}

--- What is known of a run: the fields of the server's answer, or the output so far.
---@class rat.Result
---@field inline string
---@field output string
---@field kind string the server's, or 'running'
---@field full string?
---@field chart { text: string }?
---@field error { uri: string?, range: lsp.Range? }?
---@field passed boolean? the verdict, if the code is an `@example`
---@field truncated boolean?

--- A result on screen.
---@class rat.Shown
---@field mark integer the extmark on the code's last line
---@field code string[] the lines that were run
---@field result rat.Result

--- The results of each buffer that is being watched, oldest first.
---@type table<integer, rat.Shown[]>
local shown = {}

--- The latest result, even one that is no longer beside its code.
---@type rat.Result?
local latest

local function row_of(buffer, one)
  return api.nvim_buf_get_extmark_by_id(buffer, namespace, one.mark, {})[1]
end

--- Removes those of a buffer's results for which `unwanted` is true.
local function remove(buffer, unwanted)
  local gone = vim.tbl_filter(unwanted, shown[buffer] or {})
  for _, one in ipairs(gone) do
    api.nvim_buf_del_extmark(buffer, namespace, one.mark)
  end
  if #gone > 0 then
    shown[buffer] = vim.tbl_filter(function(one)
      return not vim.list_contains(gone, one)
    end, shown[buffer])
    hints.refresh(buffer)
  end
end

local function remove_edited(buffer)
  remove(buffer, function(one)
    local stop = (row_of(buffer, one) or -1) + 1
    local lines = api.nvim_buf_get_lines(buffer, math.max(stop - #one.code, 0), stop, false)
    return not vim.deep_equal(lines, one.code)
  end)
end

--- Starts removing the results of `buffer` as their code is edited.
local function watch(buffer)
  shown[buffer] = {}
  api.nvim_buf_attach(buffer, false, {
    -- Extmarks have not moved yet when this is called.
    on_lines = vim.schedule_wrap(function()
      remove_edited(buffer)
    end),
    on_detach = function()
      api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
      shown[buffer] = nil
    end,
  })
end

local function draw(buffer, row, one)
  one.mark = api.nvim_buf_set_extmark(buffer, namespace, row, 0, {
    id = one.mark,
    virt_text = { { ' ' .. one.result.inline, HIGHLIGHTS[one.result.kind] or 'RatResult' } },
    virt_lines = vim.tbl_map(function(line)
      return { { '│ ' .. line, 'RatOutput' } }
    end, layout.below(one.result)),
    hl_mode = 'combine',
    invalidate = true,
  })
end

--- Puts `result` beside the code in `range`, in place of any other on its last line.
---@param range lsp.Range
---@param result rat.Result
function M.place(buffer, range, result)
  if not shown[buffer] then
    watch(buffer)
  end
  local last = math.min(range['end'].line, api.nvim_buf_line_count(buffer) - 1)
  local code = api.nvim_buf_get_lines(buffer, math.min(range.start.line, last), last + 1, false)
  remove(buffer, function(one)
    return one.result == result or row_of(buffer, one) == last
  end)
  local one = { code = code, result = result }
  draw(buffer, last, one)
  table.insert(shown[buffer], one)
  hints.refresh(buffer)
end

--- Redraws `result`. Returns whether it is still shown beside its code.
---@param result rat.Result
function M.renew(buffer, result)
  latest = result
  window.renew(result)
  remove_edited(buffer)
  local one = vim.iter(shown[buffer] or {}):find(function(one)
    return one.result == result
  end)
  if one then
    draw(buffer, row_of(buffer, one), one)
  end
  return one ~= nil
end

--- Stops showing `result` beside its code.
---@param result rat.Result
function M.withdraw(buffer, result)
  remove(buffer, function(one)
    return one.result == result
  end)
end

--- Called after any edit of rat code. Removes passed examples, which may call the edited code, and
--- results that hide a live value.
function M.withdraw_outdated()
  for buffer in pairs(shown) do
    remove(buffer, function(one)
      return one.result.passed or (vim.b[buffer].rat_live and one.result.kind ~= 'running')
    end)
  end
end

--- Removes a buffer's results. Code that is still running keeps its mark.
function M.clear(buffer)
  remove(buffer, function(one)
    return one.result.kind ~= 'running'
  end)
end

--- The results of a buffer by their rows, which count from 0.
---@return table<integer, rat.Result>
function M.rows(buffer)
  local rows = {}
  for _, one in ipairs(shown[buffer] or {}) do
    rows[row_of(buffer, one) or -1] = one.result
  end
  return rows
end

--- Opens the whole of the result on the cursor's line, or else of the latest.
function M.open()
  local result = M.rows(api.nvim_get_current_buf())[vim.fn.line('.') - 1] or latest
  if not result then
    return vim.notify('rat: There is no result yet. Use :RatRun first.', vim.log.levels.WARN)
  end
  window.open(result)
end

return M
