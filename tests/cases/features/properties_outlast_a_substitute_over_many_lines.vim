" Text properties and signs stay on their text when :s changes thousands of lines.
call setline(1, map(range(1, 6000), {_, n -> 'old word ' . n}))
call prop_type_add('kept', {})
sign define kept text=>>
for line in [1, 2500, 6000]
  call prop_add(line, 5, {'type': 'kept', 'length': 4})
  call sign_place(line, '', 'kept', '%', {'lnum': line})
endfor
%s/old/fresher/
call Out(map([1, 2500, 6000], {_, line -> map(prop_list(line), {_, prop -> [prop.col, prop.length]})}))
call Out(map(sign_getplaced('%')[0].signs, {_, sign -> sign.lnum}))
call Out(getline(2499, 2501))
