" What Neovim lacks: text properties, popups and listeners.

function Job_properties(n) abort
  call Fill(Code(1000 * a:n))
  call prop_type_add('word', {'highlight': 'Search'})
  call Start()
  for line in range(1, line('$'))
    call prop_add(line, 2, {'type': 'word', 'length': 4})
  endfor
  call Watch('jx', 100)
  let listed = len(prop_list(1, {'end_lnum': -1}))
  return [listed, prop_remove({'type': 'word', 'all': 1})]
endfunction

function Job_popups(n) abort
  call Fill(Code(100))
  let lines = Prose(8)
  call Start()
  for i in range(40 * a:n)
    let id = popup_create(lines, {'line': 3, 'col': i % 9 + 1, 'border': []})
    redraw
    call popup_close(id)
  endfor
endfunction

function Job_listeners(n) abort
  call Fill(Code(2000 * a:n))
  let heard = []
  call listener_add({buffer, first, end, added, changes -> add(heard, first)})
  call Start()
  for line in range(1, line('$'))
    call setline(line, 'new')
    call listener_flush()
  endfor
  return len(heard)
endfunction

function Job_substitute_under_properties(n) abort
  call Fill(Code(500 * a:n))
  call prop_type_add('word', {'highlight': 'Search'})
  for line in range(1, line('$'))
    call prop_add(line, 1, {'type': 'word', 'length': 3})
  endfor
  call Start()
  silent %s/limit/bounds/
  let found = len(prop_list(1, {'end_lnum': -1}))
  for line in range(1, line('$'), 5)
    let found += !empty(prop_find({'type': 'word', 'lnum': line, 'col': 2}, 'f'))
  endfor
  call prop_remove({'type': 'word', 'all': 1})
  return found
endfunction
