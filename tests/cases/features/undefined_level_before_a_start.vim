for levels in ['2 2 -1 >2 =', '2 2 -1 >1 =', '1 1 -1 -1 >1 =', '1 1 -1 >2 =', '3 3 -1 >3 =', '3 3 -1 >2 =', '>1 >2 = -1 >2 = -1 2']
  enew!
  call setline(1, split(levels))
  setlocal foldmethod=expr foldexpr=getline(v:lnum)
  call Out(map(range(1, line('$')), 'foldlevel(v:val)'))
endfor
