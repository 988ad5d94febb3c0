" `:filetype plugin on` sources this.

if !exists('#defaults')
  augroup runtime_settings
    autocmd!
    autocmd FileType * if exists('g:did_load_ftplugin') | call runtime#languages#settings(expand('<amatch>')) | endif
  augroup END
endif
