function Extents()
  return prop_list(1)->map('[v:val.col, v:val.length]')
endfunction
call prop_type_add('note', #{highlight: 'Search'})

" A property covers what overwrites its text.
call setline(1, 'at 99 now')
call prop_add(1, 4, #{type: 'note', length: 2})
call Keys("0\<C-A>")
call Out(Extents())
call Keys("0Rxxxx\<Esc>")
call Out(Extents())

" It goes when the buffer is unloaded.
silent write marked
enew
silent edit marked
call Out(Extents())

" Text below the line is cut, or wraps.
vsplit
vertical resize 10
call prop_add(1, 0, #{type: 'note', text: 'abcdefghijkl', text_align: 'below'})
call prop_add(1, 0, #{type: 'note', text: 'mnopqrstuvwx', text_align: 'below', text_wrap: 'wrap'})
call setbufline('', 2, 'next')
redraw
call Out(range(2, 5)->map({_, row -> range(1, 10)->map({_, col -> screenstring(row, col)})->join('')->trim()}))

" So does text after the line.
call prop_clear(1)
call setline(1, 'x')
call prop_add(1, 0, #{type: 'note', text: 'abcdefghijkl'})
call prop_add(2, 0, #{type: 'note', text: 'mnopqrstuvwx', text_wrap: 'wrap'})
redraw
call Out(range(1, 3)->map({_, row -> range(1, 10)->map({_, col -> screenstring(row, col)})->join('')->trim()}))
