function! Level()
  call Missing()
  return 1
endfunction
call setline(1, ['a', 'b'])
setlocal foldmethod=expr foldexpr=Level()
call Out([foldlevel(1), v:errmsg])
