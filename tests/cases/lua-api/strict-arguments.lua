-- Where Neovim refuses what Vim lets pass, and the reverse.
local Out, fn = vim.fn.Out, vim.fn
local function code(...)
  Out(select(2, pcall(...)):match('(E%d+):'))
end
code(fn.bufname, true)
code(fn.bufwinnr, {})
code(fn.getbufvar, 1.5, 'name')
code(fn.setbufvar, 'no such buffer', 'name', 1)
code(fn.executable, true)
code(fn.writefile, { 'text', 1.5 }, 'never.txt')
Out(fn.filereadable('never.txt'))
Out(fn.eval('string([1 / 0.0, -1 / 0.0, 0.5])'))
Out({ fn.has('nvim-0'), fn.has('nvim-1') })
Out(fn.execute({ 'redir => g:kept', 'echon "both"', 'redir END' }) .. vim.g.kept)
vim.keymap.set('n', 'gzz', 'x', { desc = 'rare words' })
Out(fn.execute('filter rare nmap'):match('gzz'))
