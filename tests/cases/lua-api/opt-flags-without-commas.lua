vim.opt.whichwrap:append('<>[]hl')
vim.fn.setline(1, { 'a', 'b' })
vim.cmd('normal! l')
vim.fn.Out(vim.fn.line('.'))
