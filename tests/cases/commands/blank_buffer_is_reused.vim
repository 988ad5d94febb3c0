" The blank buffer that :edit reuses goes with the events of being wiped out.
let g:heard = []
for name in ['BufUnload', 'BufDelete', 'BufWipeout', 'BufNew', 'BufAdd', 'BufEnter']
  execute $'autocmd {name} * call add(g:heard, ["{name}", expand("<afile>"), expand("<abuf>")])'
endfor
edit file
call Out(g:heard)
