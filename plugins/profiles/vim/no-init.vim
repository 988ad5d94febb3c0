runtime defaults.vim
