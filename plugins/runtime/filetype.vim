" Colours for the languages that have a grammar. Here and in ftplugin.vim and indent.vim, `defaults` goes first.

if !exists('#defaults')
  augroup runtime_colours
    autocmd!
    autocmd FileType,Syntax * call runtime#languages#colour(&filetype)
  augroup END
endif
