" How far commands move b:changedtick.
edit first
for keys in ['3J', '>2j', "\<C-V>2jld", 'lvjd', 'v2j0d', ":%s/o/0/g\r", ":call setline(2, ['a', 'b'])\r", 'ywP', "onew\<Esc>u"]
  call setline(1, ['one ox', 'two', 'three o', 'four'])
  call cursor(1, 1)
  let &undolevels = &undolevels
  let before = b:changedtick
  call Keys(keys)
  call Out([keys, b:changedtick - before])
endfor
call writefile(['a'], 'file')
enew!
edit file
call Out(b:changedtick)
