for [value, keys] in [['onemore', '$j'], ['all', '$j'], ['all', "9|i\<Del>\<Esc>"]]
  enew!
  let &virtualedit = value
  call setline(1, ['ab', 'cdefg'])
  call Keys(keys)
  call Out([getline(1, '$'), getpos('.')])
endfor
