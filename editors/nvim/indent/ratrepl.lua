vim.cmd('runtime! indent/rat.lua')
