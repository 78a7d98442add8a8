-- How an `@example` did, in words.

local wording = require('rat.wording')

local M = {}

local function side(value)
  return wording.inline({ value = value }, {})
end

--- Whether the result is an error or a failed example.
function M.is_failure(result)
  return result.error ~= nil or result.passed == false
end

--- A result's short line, which for an example starts with its verdict.
function M.inline(result, bindings)
  if result.expected and result.actual then
    local message = 'Example failed: expected %s, but got %s'
    return message:format(side(result.expected), side(result.actual))
  end
  local text = wording.inline(result, bindings)
  if result.passed == nil then
    return text
  end
  return ('Example %s: %s'):format(result.passed and 'passed' or 'failed', text)
end

--- Everything about a result, as lines. A failed example shows both of its sides in full.
function M.whole(result, bindings)
  if result.expected and result.actual then
    local template = 'Example failed.\nexpected: %s\nactual:   %s'
    local message = template:format(result.expected, result.actual)
    result = { error = { message = message }, output = result.output, truncated = result.truncated }
  end
  return wording.whole(result, bindings)
end

return M
