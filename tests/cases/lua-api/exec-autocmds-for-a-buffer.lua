vim.cmd('edit a.txt | set filetype=one syntax=two | new')
vim.api.nvim_create_autocmd({ 'FileType', 'Syntax' }, {
  callback = function(event)
    vim.fn.Out({ event.event, event.match, event.buf })
  end,
})
vim.api.nvim_exec_autocmds({ 'FileType', 'Syntax' }, { buffer = 1 })
