call setline(1, range(1, 100))
vnew
call setline(1, range(1, 30))
windo set scrollbind
for keys in ["50\<C-E>", "10\<C-Y>", "20\<C-Y>"]
  call Keys(keys)
  call Out([line('w0', win_getid(1)), line('w0')])
endfor
