let rows = winheight(0)
resize 10
call Out(winheight(0))
wincmd _
call Out([winheight(0) == rows, &cmdheight])

vsplit
windo split
botright new
close
call Out(map([1, 2], {_, number -> winheight(number) - winheight(number + 2)}))
only

set splitkeep=topline
call setline(1, range(1, 200))
normal! 100Gzt
redraw
botright 15new
close
redraw
call Out([line('w0'), line('.')])

tabnew | tabnew | tabnew
-tabmove
call Out(tabpagenr())
-2tabmove
call Out(tabpagenr())
