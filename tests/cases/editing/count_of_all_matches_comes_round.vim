call setline(1, ['start', 'a x', 'b x', 'c x'])
for keys in ['3n', '3N', '6n']
  call Keys("gg/x\<CR>" .. keys)
  call Out(line('.'))
endfor
