vim.cmd('runtime! ftplugin/rat.lua')
