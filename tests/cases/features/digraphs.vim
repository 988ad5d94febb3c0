" Digraphs, typed and listed.
digraphs ab 955 cd 956
call digraph_set('ef', 'ν')
call digraph_setlist([['gh', 'ξ']])
call Out([digraph_getlist(), digraph_get('ba'), digraph_get('a:'), digraph_get('zq')])
call Keys("i\<C-K>ab\<C-K>o:\<Esc>")
set digraph
call Keys("ae\<BS>'\<Esc>0r\<C-K>cd")
call Out(getline(1))
call Out([Shown('normal! ga'), Shown('normal! $ga'), Shown('ascii')])
call Out(['digraphs a', 'digraphs ab x', 'call digraph_set("a", "b")', 'call digraph_set("ab", "cd")', 'call digraph_setlist([1])']->map('Error(v:val)'))
