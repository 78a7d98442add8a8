-- A project's files, on the disk and in buffers.

local M = {}

local FUNCTION_FOLDERS = { 'auto', 'sys', 'std', 'usr', 'my' }

--- The root of the project that `file` is in, by the same rule as rat's own.
function M.root_of(file)
  local folder = vim.fs.dirname(file)
  if vim.list_contains(FUNCTION_FOLDERS, vim.fs.basename(folder)) then
    return vim.fs.dirname(folder)
  end
  return vim.fs.root(folder, 'rat.toml') or folder
end

--- The loaded buffers of rat code and tests.
---@return integer[]
function M.buffers()
  return vim.tbl_filter(function(buffer)
    return vim.api.nvim_buf_is_loaded(buffer)
      and vim.list_contains({ 'rat', 'rattest' }, vim.bo[buffer].filetype)
  end, vim.api.nvim_list_bufs())
end

--- Gives a function that says whether any of those buffers has been edited since this call.
---@return fun(): boolean
function M.watch_edits()
  local ticks = {}
  for _, buffer in ipairs(M.buffers()) do
    ticks[buffer] = vim.b[buffer].changedtick
  end
  return function()
    return vim.iter(M.buffers()):any(function(buffer)
      if ticks[buffer] then
        return ticks[buffer] ~= vim.b[buffer].changedtick
      end
      return vim.fn.undotree(buffer).seq_last > 0
    end)
  end
end

return M
