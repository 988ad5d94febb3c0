for level in [0, 1]
  for keys in ['zo', 'l', '3Gzc', 'zo3Gzo']
    for after in [1, 5, 7]
      enew!
      let [&l:foldmethod, &l:foldlevel] = ['marker', level]
      call setline(1, ['a {{{', 'b', 'c {{{', 'd }}}', 'e', 'f }}}', 'g'])
      execute 'silent! normal! gg' .. keys
      call append(after, ['x {{{', 'y }}}'])
      call Out([level, keys, after, foldclosed(after + 1)])
    endfor
  endfor
endfor
