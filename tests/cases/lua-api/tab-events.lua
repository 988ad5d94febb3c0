-- What TabNew is about; no previous tab page after closing the current one; the lists in v:event are fixed.
local Out = vim.fn.Out

vim.cmd('let g:seen = []')
vim.cmd('autocmd TabNew *.txt call add(g:seen, expand("<afile>"))')
vim.cmd('tabnew | tabnew new.txt | tabclose')
Out({ vim.g.seen, vim.fn.tabpagenr('#') })

vim.cmd('autocmd TextYankPost * let g:yanked = v:event.regcontents')
vim.cmd('call setline(1, "a") | yank')
Out((pcall(vim.cmd, 'call add(g:yanked, "b")')))
