-- :RatLive: live values, which the server sends as inlay hints. `b:rat_live` says they are on.

local parameters = require('rat.parameters')
local results = require('rat.results')
local server = require('rat.server')

local M = {}

local function request(client, buffer, argument, on_answer)
  argument.uri = vim.uri_from_bufnr(buffer)
  server.execute(client, 'rat.liveValues', argument, function(failure, answer)
    if failure then
      server.warn(failure.message)
    elseif on_answer and vim.api.nvim_buf_is_loaded(buffer) then
      on_answer(answer)
    end
  end)
end

local function turn_off(client, buffer)
  if vim.b[buffer].rat_hints_were_off then
    vim.lsp.inlay_hint.enable(false, { bufnr = buffer })
  end
  vim.b[buffer].rat_live, vim.b[buffer].rat_hints_were_off = nil, nil
  request(client, buffer, { on = false })
end

local function turn_on(client, buffer)
  vim.b[buffer].rat_live = true
  results.clear(buffer)
  local bindings = vim.empty_dict()
  local function attempt()
    request(client, buffer, { on = true, bindings = bindings }, function(answer)
      if vim.b[buffer].rat_live and parameters.lacks(bindings, answer.needs) then
        parameters.bind(buffer, answer.needs, bindings, attempt, function()
          turn_off(client, buffer)
        end)
      end
    end)
  end
  attempt()
  if not vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
    vim.b[buffer].rat_hints_were_off = true
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
end

--- Turns a buffer's live values on or off.
---@param on boolean
function M.switch(buffer, on)
  local client = server.of_buffer(buffer)
  if client then
    (on and turn_on or turn_off)(client, buffer)
    vim.api.nvim_echo({ { ('rat: Live values are %s.'):format(on and 'on' or 'off') } }, false, {})
  end
end

--- Turns them on again in a buffer that had them before it was reloaded or its server stopped.
function M.resume(client, buffer)
  if vim.b[buffer].rat_live then
    turn_on(client, buffer)
  end
end

--- Carries out :RatLive.
---@param command vim.api.keyset.create_user_command.command_args
function M.command(command)
  local buffer = vim.api.nvim_get_current_buf()
  if command.bang then
    parameters.ask_again(buffer)
  end
  M.switch(buffer, command.bang or not vim.b[buffer].rat_live)
end

return M
