-- The results that stand at the ends of lines, each until the lines that it came from change.

local verdict = require('rat.verdict')
local wording = require('rat.wording')

local M = {}

local api = vim.api
local namespace = api.nvim_create_namespace('rat.results')

--- A result on screen.
---@class rat.Shown
---@field mark integer the extmark on the code's last line
---@field code string[] the lines that were run
---@field whole string[] what :RatShow shows
---@field passed boolean? the verdict, if the code is an `@example`

--- The results of each buffer that is being watched, oldest first.
---@type table<integer, rat.Shown[]>
local shown = {}

--- The latest result, even one that is no longer beside its code.
---@type string[]?
local latest

local function row_of(buffer, one)
  return api.nvim_buf_get_extmark_by_id(buffer, namespace, one.mark, {})[1]
end

local function remove(buffer, unwanted)
  shown[buffer] = vim.tbl_filter(function(one)
    local is_unwanted = unwanted(one)
    if is_unwanted then
      api.nvim_buf_del_extmark(buffer, namespace, one.mark)
    end
    return not is_unwanted
  end, shown[buffer])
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
      if shown[buffer] then
        remove_edited(buffer)
      end
    end),
    on_detach = function()
      M.clear(buffer)
      shown[buffer] = nil
    end,
  })
end

--- Puts `result` beside the rows `first` to `last`, which count from 0.
function M.show(buffer, first, last, result, bindings)
  if not shown[buffer] then
    watch(buffer)
  end
  remove(buffer, function(one)
    return row_of(buffer, one) == last
  end)
  latest = verdict.whole(result, bindings)
  local highlight = verdict.is_failure(result) and 'RatError' or 'RatResult'
  local mark = api.nvim_buf_set_extmark(buffer, namespace, last, 0, {
    virt_text = { { ' ' .. verdict.inline(result, bindings), highlight } },
    virt_lines = vim.tbl_map(function(line)
      return { { '│ ' .. line, 'RatOutput' } }
    end, wording.below(result)),
    hl_mode = 'combine',
    invalidate = true,
  })
  local code = api.nvim_buf_get_lines(buffer, first, last + 1, false)
  table.insert(shown[buffer], { mark = mark, code = code, whole = latest, passed = result.passed })
end

--- Shows a result as a message, for when its code has changed since it ran.
function M.announce(result, bindings)
  latest = verdict.whole(result, bindings)
  vim.notify('rat: Before the latest edit: ' .. verdict.inline(result, bindings))
end

--- Removes every passed example, since code that it may call has changed.
function M.withdraw_passes()
  for buffer in pairs(shown) do
    remove(buffer, function(one)
      return one.passed
    end)
  end
end

--- Removes all of a buffer's results.
function M.clear(buffer)
  if shown[buffer] then
    remove(buffer, function()
      return true
    end)
  end
end

--- Opens the whole of the result on the cursor's line, else of the latest, in a scratch window.
function M.open()
  local buffer = api.nvim_get_current_buf()
  local here = vim.iter(shown[buffer] or {}):find(function(one)
    return row_of(buffer, one) == vim.fn.line('.') - 1
  end)
  local lines = here and here.whole or latest
  if not lines then
    return vim.notify('rat: There is no result yet. Use :RatRun first.', vim.log.levels.WARN)
  end
  local scratch = api.nvim_create_buf(false, true)
  api.nvim_buf_set_lines(scratch, 0, -1, true, lines)
  vim.bo[scratch].modifiable = false
  vim.bo[scratch].bufhidden = 'wipe'
  vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = scratch })
  api.nvim_open_win(scratch, true, { split = 'below', height = 10 })
end

return M
