" Popups scroll, move, change size and close by the mouse.
set mouse=a
call setline(1, map(range(1, 60), {_, n -> n .. repeat(' text', 8)}))
function! Row(row, first, last) abort
  redraw
  return join(map(range(a:first, a:last), {_, col -> screenstring(a:row, col)}), '')
endfunction
function! Mouse(row, col, key) abort
  call test_setmouse(a:row, a:col)
  call Keys(a:key)
  redraw
endfunction
function! Place(id) abort
  let pos = popup_getpos(a:id)
  return [pos.line, pos.col, pos.width, pos.height, pos.firstline, pos.scrollbar]
endfunction
let s:closed = []
let s:note = {id, result -> add(s:closed, result)}

let id = popup_create(map(range(1, 12), {_, n -> 'item ' .. n}),
      \ #{line: 3, col: 5, maxheight: 4, border: [], drag: 1, resize: 1, close: 'button', callback: s:note})
call Out([Place(id), Row(3, 5, 14), Row(4, 5, 14), Row(8, 5, 14)])
call Mouse(5, 7, "\<ScrollWheelDown>")
call Out([Place(id), line('w0')])
call Mouse(4, 13, "\<LeftMouse>\<LeftRelease>")
call Out(Place(id))
call Mouse(3, 7, "\<LeftMouse>")
call Mouse(10, 22, "\<LeftDrag>\<LeftRelease>")
call Out([Place(id), mode(), line('.')])
call Mouse(15, 29, "\<LeftMouse>")
call Mouse(17, 33, "\<LeftDrag>\<LeftRelease>")
call Out(Place(id))
call test_setmouse(12, 23)
call Out(filter(getmousepos(), {key -> key =~ '^\(win[rc]\|line\|column\)'}))
call Mouse(10, 33, "\<LeftMouse>\<LeftRelease>")
call Out([s:closed, popup_list()])

call popup_create('bye', #{line: 2, col: 2, close: 'click', callback: s:note})
call Mouse(2, 3, "\<LeftMouse>\<LeftRelease>")
call Out([s:closed, popup_list()])

call test_setmouse(6, 4)
let id = popup_create('hint', #{line: 20, col: 60, mousemoved: 'word'})
call Mouse(6, 6, "\<LeftMouse>\<LeftRelease>")
call Out(len(popup_list()))
call Mouse(6, 9, "\<LeftMouse>\<LeftRelease>")
call Out(len(popup_list()))

call popup_create(['######', '######'], #{line: 1, col: 3, mask: [[2, 3, 1, 1], [-1, -1, -1, -1]]})
call Out([Row(1, 1, 10), Row(2, 1, 10)])
