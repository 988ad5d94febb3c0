-- Plugin managers that take over loading, like lazy.nvim, source this file to switch detection on.
vim.fn['filetype#switch_on']({ 'filetype' })
