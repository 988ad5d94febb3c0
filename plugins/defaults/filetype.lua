-- Plugin managers that take over loading, such as lazy.nvim, source this file of $VIMRUNTIME and skip after/plugin.
vim.cmd('filetype plugin indent on')
