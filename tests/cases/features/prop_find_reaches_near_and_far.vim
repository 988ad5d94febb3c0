" prop_find() gives the nearest property of a type in either direction, however far it is.
call setline(1, repeat(['one two three'], 3000))
call prop_type_add('wanted', {})
call prop_type_add('other', {})
for line in [1, 2, 3, 11, 12, 93, 700, 3000]
  call prop_add(line, 5, {'type': 'wanted', 'length': 3})
  call prop_add(line, 1, {'type': 'other', 'length': 3})
endfor
call prop_add(1500, 9, {'type': 'wanted', 'end_lnum': 1520, 'end_col': 2})
for direction in ['f', 'b']
  for line in [1, 2, 4, 10, 13, 92, 94, 701, 1499, 1510, 1521, 2999, 3000]
    let found = prop_find({'type': 'wanted', 'lnum': line, 'col': 9}, direction)
    call Out([direction, line, get(found, 'lnum'), get(found, 'col')])
  endfor
endfor
