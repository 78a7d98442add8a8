vim.filetype.add({
  extension = { rat = 'rat', repl = 'ratrepl', ratu = 'rattest', rati = 'rattest' },
})
