-- The server's inlay hints, which Neovim draws.

local M = {}

local PARAMETER = 2 -- LSP's InlayHintKind

--- Asks for a buffer's hints again, if it shows any.
function M.refresh(buffer)
  -- Neovim's own refresh skips hidden buffers, and leaves the old hints on screen if it redraws
  -- before the answer comes. Enabling them anew does neither.
  if vim.api.nvim_buf_is_loaded(buffer) and vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
end

--- Handles `workspace/inlayHint/refresh`.
---@type lsp.Handler
function M.on_refresh(_, _, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    M.refresh(buffer)
  end
  return vim.NIL
end

--- Handles `textDocument/inlayHint`. It drops value hints on lines that show a result.
---@type lsp.Handler
function M.on_hints(failure, hints, context)
  local taken = require('rat.results').rows(context.bufnr)
  local kept = vim.tbl_filter(function(hint)
    return hint.kind == PARAMETER or not taken[hint.position.line]
  end, type(hints) == 'table' and hints or {})
  return vim.lsp.handlers['textDocument/inlayHint'](failure, kept, context)
end

return M
