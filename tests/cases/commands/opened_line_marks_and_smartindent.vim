function Typed(setting, lines, keys)
  enew!
  execute 'setlocal shiftwidth=4 expandtab' a:setting
  call setline(1, a:lines)
  execute 'normal! G' . a:keys
  return getline(1, '$')
endfunction

call Typed('autoindent', ['    one'], 'otwo')
call Out([getpos("'["), getpos("']")])

for keys in ['I{', 'I}', 'I#', 'O{', 'o{', 'o}', 'o#']
  call Out(Typed('smartindent', ['  a {', '        b'], keys))
endfor
call Out(Typed('smartindent', ['  if (a)'], 'o{'))

set virtualedit=onemore whichwrap=h,l
call Typed('', ['one', 'two'], '0h')
call Out(getpos('.'))
