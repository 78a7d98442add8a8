-- The cursor or the selection, as an LSP range in the server's position encoding.

local M = {}

--- The LSP position of a byte. `line` counts from 1, and `byte` from 0.
local function position(line, byte, encoding)
  local text = vim.fn.getline(line)
  return { line = line - 1, character = vim.str_utfindex(text, encoding, byte, false) }
end

--- The empty range at the cursor.
---@return lsp.Range
function M.cursor(encoding)
  local here = position(vim.fn.line('.'), vim.fn.col('.') - 1, encoding)
  return { start = here, ['end'] = here }
end

--- The whole of the lines `first` to `last`, which count from 1.
---@return lsp.Range
function M.lines(first, last, encoding)
  return {
    start = position(first, 0, encoding),
    ['end'] = position(last, #vim.fn.getline(last), encoding),
  }
end

--- The latest visual selection. A block counts from its first character to its last.
---@return lsp.Range
function M.visual(encoding)
  local kind = vim.fn.visualmode() == 'V' and 'V' or 'v'
  local lines = vim.fn.getregionpos(vim.fn.getpos("'<"), vim.fn.getpos("'>"), { type = kind })
  local first, last = lines[1][1], lines[#lines][2]
  return {
    start = position(first[2], math.max(first[3] - 1, 0), encoding),
    ['end'] = position(last[2], last[3], encoding),
  }
end

--- Puts the cursor at an LSP position.
---@param place lsp.Position
function M.go_to(place, encoding)
  local text = vim.fn.getline(place.line + 1)
  vim.fn.cursor(place.line + 1, vim.str_byteindex(text, encoding, place.character, false) + 1)
end

return M
