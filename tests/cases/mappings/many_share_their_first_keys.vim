" Among many mappings that start alike, the longest that the keys spell is taken.
let g:ran = []
for first in split('abcdefghij', '\zs')
  for second in ['', 'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'hhh']
    execute printf('nnoremap ,%s%s <Cmd>call add(g:ran, "%s%s")<CR>', first, second, first, second)
  endfor
endfor
nnoremap , <Cmd>call add(g:ran, 'comma')<CR>
nnoremap <buffer> ,cb <Cmd>call add(g:ran, 'local')<CR>
nunmap ,e
call setline(1, repeat('x', 20))
for keys in [',aa', ',jh', ',jhhh', ',jhhl', ',cl', ',cb', ',l', ',el', ',ea,eb', ',j']
  let g:ran = []
  call cursor(1, 10)
  execute 'normal' keys
  call Out([keys, g:ran, col('.')])
endfor
