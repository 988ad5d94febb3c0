" So many lines are changed as one edit. The text, the marks and the way back are as for a few.
set shiftwidth=4 noautoindent startofline nrformats=bin,hex
let s:shapes = ['item 7 of list', "\tcafé 0x1f", '', '  日本語 x', "nul\n9"]
let s:lines = map(range(150), {n -> n > 40 && n < 70 ? '' : s:shapes[n % 5]})
for s:keys in ['>G', 'j<G', 'gUG', 'g?G', 'VGrx', "VGg\<C-A>", "l\<C-V>Gllrx", "l\<C-V>Glld", "ll\<C-V>Gll>",
      \ "l\<C-V>GlI#\<Esc>", "\<C-V>G$A;\<Esc>", ":%s/\\d/<&>/g\<CR>", ":%s/\\a/\\=line('.')/g\<CR>"]
  enew!
  call setline(1, s:lines)
  call setpos("'a", [0, 101, 4, 0])
  let &undolevels = &undolevels
  silent execute 'normal!' s:keys
  let s:changed = getline(1, '$')
  call Out([s:keys, s:changed[0:4], sha256(join(s:changed, '|')), getpos("'a"), line("'["), line("']")])
  let &undolevels = &undolevels
  silent undo
  call Out(getline(1, '$') ==# s:lines)
  silent redo
  call Out(getline(1, '$') ==# s:changed)
endfor
