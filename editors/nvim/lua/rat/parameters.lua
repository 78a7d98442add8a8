-- Asking for the parameters that a selection needs, and remembering them for each buffer.

local M = {}

--- An unsettled answer is offered again rather than used at once.
---@return table<string, { expression: string, settled: boolean }>
local function answers_of(buffer)
  return vim.b[buffer].rat_answers or {}
end

--- Adds each of `names` to `bindings`, then calls `on_done`, unless the user declines.
function M.bind(buffer, names, bindings, on_done)
  local name = names[1]
  if not name then
    return on_done()
  end

  local answers = answers_of(buffer)
  local function accept(expression)
    if expression and expression:find('%S') and vim.api.nvim_buf_is_loaded(buffer) then
      answers[name] = { expression = expression, settled = true }
      vim.b[buffer].rat_answers = answers
      bindings[name] = expression
      M.bind(buffer, vim.list_slice(names, 2), bindings, on_done)
    end
  end

  local known = answers[name] or {}
  if known.settled then
    accept(known.expression)
  else
    vim.ui.input({ prompt = name .. ' = ', default = known.expression }, accept)
  end
end

function M.ask_again(buffer)
  local answers = answers_of(buffer)
  for _, answer in pairs(answers) do
    answer.settled = false
  end
  vim.b[buffer].rat_answers = answers
end

return M
