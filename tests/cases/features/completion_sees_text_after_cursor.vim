set complete=.
for [options, keys] in [['menu', "jib\<C-N>"], ['menu', "ji\<C-N>\<C-N>"], ['menu', "jibe\<C-X>\<C-L>"],
      \ ['menu,longest,noinsert', "oba\<C-N>\<C-Y>"]]
  enew!
  let &completeopt = options
  call setline(1, ['foo', 'best one', 'barn barns'])
  call Keys(keys .. "\<Esc>")
  call Out(getline(2))
endfor
