-- vim.spell.check() gives each mistake with its kind and column.
local Out = vim.fn.Out

vim.fn.writefile({ 'good', 'odd/?' }, 'words')
vim.cmd('silent mkspell mine.utf-8.spl words')
vim.cmd('setlocal spell spelllang=mine.utf-8.spl spellcapcheck=')
Out(vim.spell.check('good blip odd'))
