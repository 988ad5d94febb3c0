" Rules of indenting and wrapping that apply while typing.
function! Typed(options, lines, keys) abort
  enew!
  execute 'setlocal' a:options
  call setline(1, a:lines)
  call Keys(a:keys .. "\<Esc>")
  call Out(getline(1, '$'))
endfunction

call Typed('autoindent', '', "i   a\<CR>^\<C-D>b\<CR>c\<CR>0\<C-D>d\<CR>e")
call Typed('smartindent shiftwidth=2', 'if a', "ob\<CR>#c\<CR>{")
for flags in ['ro', 'ro/']
  call Typed('cindent comments=:// formatoptions=' .. flags, 'a("//"); // b', 'ox')
endfor
for flags in ['tm', 'tm]']
  call Typed('textwidth=6 formatoptions=' .. flags, '日本語、日「本語」。', 'gqq')
endfor
call Typed('textwidth=10 autoindent comments=fb:-', '- aa bb cc dd', 'gwGi!')
call Typed('foldmethod=manual', ['aa', 'b', 'c'], 'zfjx')
