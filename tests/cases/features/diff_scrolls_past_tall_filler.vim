call setline(1, range(101, 130) + repeat(['extra'], 30) + [1])
diffthis
vnew
call setline(1, range(101, 130) + [1])
diffthis
setlocal nofoldenable
resize 8
redraw
normal! G
for key in ["\<C-B>", "\<C-B>"]
  execute 'normal!' key
  redraw
  call Out([winsaveview().topline, winsaveview().topfill])
endfor
