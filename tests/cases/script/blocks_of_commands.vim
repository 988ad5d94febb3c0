" A brace opens a block only where it is the whole of the command.
command Back normal! {
command Outer command Inner {
    g:ran = 'inner'
  }
Outer
Inner
call Out([g:ran, exists(':Back')])
call Out(matchfuzzy(['Word', 'word'], 'wo'))
call Out([Error('call matchfuzzy([], "a", #{limit: "1"})'), Error('call virtcol2col("0", 1, 1)'), reltime({})])
set <F9>=code
call Out([&t_k9, Error('set complete=kfile^')])

let heard = []
call bufnr()->listener_add({-> add(heard, 1)})
enew!
call setline(1, 'new')
call listener_flush()
call Out(heard)
