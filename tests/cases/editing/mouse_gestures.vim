" What a click does besides placing the cursor.
set mouse=a
function! Mouse(row, col, keys) abort
  redraw
  call test_setmouse(a:row, a:col)
  call Keys(a:keys)
endfunction

call setline(1, ['one two three', 'f(a, b) c', 'x'])
call Mouse(1, 5, "d\<LeftMouse>")
call Out(getline(1))
call Mouse(2, 2, "\<2-LeftMouse>y")
call Out(@")

setlocal foldcolumn=2
1,2fold
for _ in range(2)
  call Mouse(1, 1, "\<LeftMouse>\<LeftRelease>")
  call Out(foldclosed(1))
endfor

tabnew other
call Mouse(1, 60, "\<LeftMouse>\<LeftRelease>")
call Out(tabpagenr())
call Mouse(1, 3, "\<LeftMouse>")
call Mouse(1, 18, "\<LeftDrag>\<LeftRelease>")
call Out([tabpagenr(), bufname()])
call Mouse(1, 60, "\<2-LeftMouse>")
call Out(tabpagenr('$'))
