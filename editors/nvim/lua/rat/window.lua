-- :RatShow: the whole of a result, in a window that is updated while its code runs.

local layout = require('rat.layout')

local M = {}

local api = vim.api
local HEIGHT = 10

--- The scratch buffer, and the result that it holds.
---@type { buffer: integer, result: rat.Result }?
local open

local function window()
  return open and vim.fn.win_findbuf(open.buffer)[1]
end

local function fill()
  vim.bo[open.buffer].modifiable = true
  api.nvim_buf_set_lines(open.buffer, 0, -1, true, layout.whole(open.result))
  vim.bo[open.buffer].modifiable = false
end

--- Shows `result`, and goes to its window.
---@param result rat.Result
function M.open(result)
  if window() then
    api.nvim_set_current_win(window())
  else
    open = { buffer = api.nvim_create_buf(false, true) }
    vim.bo[open.buffer].bufhidden = 'wipe'
    vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = open.buffer })
    api.nvim_open_win(open.buffer, true, { split = 'below', height = HEIGHT })
  end
  open.result = result
  fill()
  api.nvim_win_set_cursor(0, { 1, 0 })
end

--- Redraws the window, if it holds `result`. A cursor on the last line follows the output.
---@param result rat.Result
function M.renew(result)
  if window() and open.result == result then
    local is_at_end = vim.fn.line('.', window()) == vim.fn.line('$', window())
    fill()
    if is_at_end and result.kind == 'running' then
      api.nvim_win_set_cursor(window(), { vim.fn.line('$', window()), 0 })
    end
  end
end

return M
