-- Indentation in the formatter's style: a level for each bracket, and one for a continued line.

local M = {}

local DEPTH = { ['('] = 1, ['['] = 1, ['{'] = 1, [')'] = -1, [']'] = -1, ['}'] = -1 }

--- A line without its comment, and with its Text literals emptied.
local function code_of(number)
  return (vim.fn.getline(number):gsub("'[^']*'?", "''"):gsub('#.*', ''))
end

--- The line of the innermost bracket that is open at the start of line `number`.
local function opening_line(number)
  local depth = 0
  for above = number - 1, 1, -1 do
    local code = code_of(above)
    for bracket in code:reverse():gmatch('[%[%](){}]') do
      depth = depth + DEPTH[bracket]
      if depth > 0 then
        return above
      end
    end
    if depth == 0 and code:find('^%a') then
      return nil -- a top-level statement, so nothing further up is open
    end
  end
end

--- The indentation of line `number`, in columns.
function M.of_line(number)
  local code = code_of(number)
  local opening = opening_line(number)
  local outer = opening and vim.fn.indent(opening) or 0
  if code:find('^%s*[%])}]') then
    return outer
  end
  local continued = code:find('^%s*[-+*/^<>=&|]+%s') or code_of(number - 1):find('[-+*/^<>=&|]%s*$')
  return outer + ((opening and 1 or 0) + (continued and 1 or 0)) * vim.fn.shiftwidth()
end

return M
