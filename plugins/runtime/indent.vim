" `:filetype indent on` sources this.

if !exists('#defaults')
  augroup runtime_indent
    autocmd!
    autocmd FileType * if exists('g:did_indent_on') | call runtime#languages#indent(expand('<amatch>')) | endif
  augroup END
endif
