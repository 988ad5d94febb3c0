" Virtual text that wraps, and how a property's highlight meets others.
call setline(1, [repeat('a', 70), 'keyword keyword keyword', 'last'])
function! Row(row) abort
  redraw
  return trim(join(map(range(1, 80), {_, col -> screenstring(a:row, col)}), ''), ' ', 2)
endfunction
call prop_type_add('note', {})
call prop_add(1, 0, #{type: 'note', text: '0123456789ABCDE', text_wrap: 'wrap'})
call prop_add(2, 0, #{type: 'note', text: repeat('b', 85), text_wrap: 'wrap', text_align: 'below'})
call Out([Row(1)[68:], Row(2), Row(3), len(Row(4)), Row(5), Row(6), screenpos(0, 3, 1).row])
call prop_clear(1, 3)

highlight Heavy cterm=bold
highlight Lined cterm=underline
syntax match Heavy /keyword/
call prop_type_add('joins', #{highlight: 'Lined'})
call prop_type_add('alone', #{highlight: 'Lined', combine: 0})
call prop_add(2, 1, #{type: 'joins', length: 3})
call prop_add(2, 9, #{type: 'alone', length: 3})
call prop_add(3, 1, #{type: 'joins', length: 3})
redraw
call Out([screenattr(2, 1) == screenattr(3, 1), screenattr(2, 9) == screenattr(3, 1), screenattr(2, 12) == screenattr(2, 17)])
