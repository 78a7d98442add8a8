-- A result as lines: those that go under the code, and those of :RatShow. The server words it.

local M = {}

local OUTPUT_LINES = 5
local OUTPUT_COLUMNS = 200

local function lines_of(text)
  return text == '' and {} or vim.split(text:gsub('\r?\n$', ''), '\r?\n')
end

--- `at FILE:LINE:COLUMN`, which `gF` follows.
local function error_place(result)
  local error = result.error
  if error and error.uri and error.range then
    local file = vim.fn.fnamemodify(vim.uri_to_fname(error.uri), ':~:.')
    local start = error.range.start
    return ('at %s:%d:%d'):format(file, start.line + 1, start.character + 1)
  end
end

--- The lines that go under the code: the end of the output, and an error's place.
---@param result rat.Result
function M.below(result)
  local output = lines_of(result.output)
  if result.kind == 'output' and vim.deep_equal(output, { result.inline }) then
    return {}
  end
  local hidden = math.max(#output - OUTPUT_LINES, 0)
  local lines = vim.tbl_map(function(line)
    return (vim.fn.strcharpart(line:gsub('%c', ' '), 0, OUTPUT_COLUMNS))
  end, vim.list_slice(output, hidden + 1))
  if hidden > 0 then
    table.insert(lines, 1, ('… %d more (:RatShow)'):format(hidden))
  end
  return vim.list_extend(lines, { error_place(result) })
end

--- Everything about a result.
---@param result rat.Result
function M.whole(result)
  local lines = vim.list_extend(lines_of(result.full or result.inline), { error_place(result) })
  if result.chart then
    vim.list_extend(lines, lines_of('\n' .. result.chart.text))
  end
  if result.output ~= '' then
    local heading = #lines > 0 and '\nOutput:\n' or ''
    vim.list_extend(lines, lines_of(heading .. result.output))
  end
  if result.truncated then
    table.insert(lines, 'This is only the start: the rest was too long to send.')
  end
  return lines
end

return M
