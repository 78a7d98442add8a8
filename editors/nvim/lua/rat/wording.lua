-- A result of `rat.runSelection` in words.

local M = {}

local INLINE_CHARACTERS = 100
local INLINE_OUTPUT_LINES = 5
-- The server gives more digits than this unless the decimal ends.
local EXACT_CHARACTERS = 12

local function lines_of(text)
  return text == '' and {} or vim.split(text:gsub('\r?\n$', ''), '\r?\n')
end

local function shorten(text)
  local line = text:gsub('\r?\n', '↵'):gsub('[%z\1-\31]', ' ')
  local start = vim.fn.strcharpart(line, 0, INLINE_CHARACTERS)
  return start == line and line or start .. '…'
end

local function headline(result)
  return result.error and result.error.message
    or result.text and ("'%s'"):format(result.text)
    or result.value
    or ''
end

--- Five places, or five digits of a very small or large number.
local function rounded(decimal)
  -- The exponent may be beyond a double's.
  local digits, exponent = decimal:match('^([^e]+)(.*)')
  local size = math.abs(tonumber(digits))
  return (size >= 0.1 and size < 1e10 and '%.5f' or '%#.5g'):format(tonumber(digits)) .. exponent
end

local function equation(decimal, abridge)
  if #decimal <= EXACT_CHARACTERS then
    return '= ' .. decimal
  end
  return '≈ ' .. (abridge and abridge(decimal) or decimal)
end

local function describe_bindings(bindings)
  local parts = {}
  for name, expression in vim.spairs(bindings) do
    table.insert(parts, ('%s = %s'):format(name, expression))
  end
  return table.concat(parts, ', ')
end

--- `FILE:LINE:COLUMN`, which `gF` follows.
local function error_place(result)
  local error = result.error
  if error and error.uri and error.range then
    local file = vim.fn.fnamemodify(vim.uri_to_fname(error.uri), ':~:.')
    return ('%s:%d:%d'):format(file, error.range.start.line + 1, error.range.start.character + 1)
  end
end

--- One short line, such as `7/12 ≈ 0.58333`.
function M.inline(result, bindings)
  local text = shorten(headline(result))
  if result.name then
    text = ('%s = %s'):format(result.name, text)
  end
  if result.decimal then
    text = ('%s %s'):format(text, equation(result.decimal, rounded))
  end
  if next(bindings) then
    text = ('%s  (%s)'):format(text, shorten(describe_bindings(bindings)))
  end
  return text
end

--- The lines that go under the code: the start of the output, and an error's place.
function M.below(result)
  local output = lines_of(result.output)
  local lines = vim.tbl_map(shorten, vim.list_slice(output, 1, INLINE_OUTPUT_LINES))
  if #output > INLINE_OUTPUT_LINES then
    table.insert(lines, ('… and %d more (:RatShow)'):format(#output - INLINE_OUTPUT_LINES))
  end
  local place = error_place(result)
  return vim.list_extend(lines, { place and 'at ' .. place })
end

--- Everything about a result, as lines.
function M.whole(result, bindings)
  local lines = lines_of(headline(result))
  local function add(line)
    table.insert(lines, line)
  end
  if result.decimal then
    add(equation(result.decimal))
  end
  if error_place(result) then
    add('at ' .. error_place(result))
  end
  if next(bindings) then
    vim.list_extend(lines, lines_of('with ' .. describe_bindings(bindings)))
  end
  if result.output ~= '' then
    vim.list_extend(lines, lines_of('\nOutput:\n' .. result.output))
  end
  if result.truncated then
    add('This is only the start: the rest was too long to send.')
  end
  return lines
end

return M
