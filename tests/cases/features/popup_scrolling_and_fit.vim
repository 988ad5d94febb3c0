" Commands scroll a popup away from `firstline`, until an option changes.
let id = popup_create(range(1, 40)->map('string(v:val)'), #{maxheight: 6, firstline: 10})
call win_execute(id, "normal! \<C-D>")
call Out(popup_getpos(id).firstline)
call popup_setoptions(id, #{line: 2})
call Out(popup_getpos(id).firstline)

" The layout cannot be changed from inside.
try
  call win_execute(id, 'split')
catch
  call Out(v:exception =~# 'E994:')
endtry

" Long text moves a popup to the left, unless it has a width to wrap at.
for options in [{}, #{maxwidth: 10}]
  let place = popup_create(repeat('x', 30), extend(#{line: 2, col: &columns - 9}, options))->popup_getpos()
  call Out([&columns - place.col, place.height])
endfor
