split | resize 8
vsplit | vertical resize 20
call setline(1, map(range(1, 30), 'repeat(v:val % 10, 50)'))
setlocal smoothscroll
for keys in ["\<C-E>", "3\<C-E>", "\<C-Y>", "gg"]
  execute 'normal!' keys
  redraw
  call Out([line('w0'), winsaveview().skipcol, line('.')])
endfor
