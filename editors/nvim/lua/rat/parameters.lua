-- Asking for the parameters that a run needs, and remembering them for each buffer.

local M = {}

--- The user's last answers, by name. One that is not `reusable` is offered for editing.
---@return table<string, { expression: string, reusable: boolean }>
local function answers_of(buffer)
  return vim.b[buffer].rat_answers or {}
end

--- Whether any of `names` is missing from `bindings`.
function M.lacks(bindings, names)
  return vim.iter(names):any(function(name)
    return not bindings[name]
  end)
end

--- Adds a value for each of `names` to `bindings`, then calls `on_done` or `on_declined`.
---@param on_declined function?
function M.bind(buffer, names, bindings, on_done, on_declined)
  local name = names[1]
  if not name then
    return on_done()
  end

  local answers = answers_of(buffer)
  local function accept(expression)
    if not vim.api.nvim_buf_is_loaded(buffer) then
      return
    elseif expression and expression:find('%S') then
      answers[name] = { expression = expression, reusable = true }
      vim.b[buffer].rat_answers = answers
      bindings[name] = expression
      M.bind(buffer, vim.list_slice(names, 2), bindings, on_done, on_declined)
    elseif on_declined then
      on_declined()
    end
  end

  local known = answers[name] or {}
  if known.reusable then
    accept(known.expression)
  else
    vim.ui.input({ prompt = name .. ' = ', default = known.expression }, accept)
  end
end

--- Makes the next run ask again, with the old answers filled in.
function M.ask_again(buffer)
  local answers = answers_of(buffer)
  for _, answer in pairs(answers) do
    answer.reusable = false
  end
  vim.b[buffer].rat_answers = answers
end

return M
