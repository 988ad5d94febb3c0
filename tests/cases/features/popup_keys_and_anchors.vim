" What a filter is offered, and a popup that keeps to a text property.
call setline(1, map(range(1, 100), {_, n -> 'line ' .. n}))
nnoremap a j
let s:seen = []
let id = popup_create('x', #{filter: {id, key -> len(add(s:seen, key)) > 0}})
call Keys('a')
call popup_setoptions(id, #{mapping: 0})
call Keys('a')
normal! j
call Out([s:seen, line('.')])
call popup_clear()

call prop_type_add('anchor', {})
call prop_add(10, 1, #{type: 'anchor', length: 4})
let id = popup_create('TIP', #{textprop: 'anchor', pos: 'botleft'})
function! Tip() abort
  redraw
  return filter(range(1, 20), {_, row -> screenstring(row, 5) == 'T'})
endfunction
call Out(Tip())
execute "normal! 3\<C-E>"
call Out(Tip())
normal! G
call Out([Tip(), popup_getpos(id).visible])
normal! gg
call append(1, 'one more')
call Out(Tip())
