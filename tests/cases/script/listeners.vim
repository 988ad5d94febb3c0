" Held changes are reported before a redraw, and before a change that moves their lines.
call setline(1, ['one', 'two', 'three'])
let s:heard = []
let id = listener_add({buf, first, end, added, changes -> add(s:heard, [first, end, added, len(changes)])})
call setline(3, 'THREE')
call setline(2, 'TWO')
call Out(s:heard)
call append(0, 'zero')
call Out(s:heard)
redraw
call Out(s:heard)
call listener_remove(id)

let s:heard = []
call listener_add({buf, first, end, added, changes -> add(s:heard, changes[0].text)}, '%', #{unbuffered: 1, text: 1})
call append(1, ['a', 'b'])
call Out(s:heard)

let s:heard = []
let id = redraw_listener_add(#{on_start: {-> add(s:heard, 'start')}, on_end: {-> add(s:heard, 'end')}})
redraw
call Out([redraw_listener_remove(id), redraw_listener_remove(id)])
redraw
call Out(s:heard)
