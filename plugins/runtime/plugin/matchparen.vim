augroup matchparen
  autocmd CursorMoved,CursorMovedI,TextChanged,TextChangedI * call runtime#brackets#show()
  autocmd WinLeave * call runtime#brackets#hide()
augroup END

command DoMatchParen unlet! g:loaded_matchparen | call runtime#brackets#show()
command NoMatchParen let g:loaded_matchparen = 1 | call runtime#brackets#hide()
