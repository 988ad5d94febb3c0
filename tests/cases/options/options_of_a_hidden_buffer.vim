" getbufvar() reads the options of a buffer that no window shows.
set hidden
edit first
setlocal shiftwidth=3 path=here
call setline(1, 'x')
edit second
setlocal buftype=nofile
call setline(1, 'x')
edit third
call Out(map(['&sw', '&modified', '&path', '&l:sw', '&g:sw', '&number'], {_, name -> getbufvar('first', name)}))
call Out(map(['&sw', '&modified', '&buftype'], {_, name -> getbufvar('second', name)}))
