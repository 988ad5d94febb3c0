" A bar in +command belongs to it.
call writefile(['a', 'b'], 'bar.txt')
edit +2|s/b/c/ bar.txt
call Out(getline(1, '$'))
write
" CTRL-W f goes to a window that shows the file.
new
call setline(1, 'bar.txt:1')
set switchbuf=useopen isfname-=:
execute "normal \<C-W>F"
call Out([winnr(), winnr('$'), line('.')])
" A bare :! leaves the previous command as it was.
silent !echo x >>log
silent !
silent !!
call Out(readfile('log'))
set shell=
call Out(Error('shell'))
set shell=/bin/sh
lcd .
call Out(matchstr(Shown('verbose pwd')[0], '^\S*'))
set suffixes=.a, suffixes+=.b
call Out(&suffixes)
call Out([Error('set langmap=abc'), Error('set langmap=a;bc'), Error('set langmap=ab;c'), Error('set langmap=a\\;;b\\,')])
set langmap=
call Out(map(['<[', '/>', "4'"], {_, name -> digraph_get(name)}))
" A DOS file's CTRL-Z need not follow a line end.
call writefile(0z610d0a621a, 'dos.txt')
new dos.txt
call Out([getline(1, '$'), &endoffile, &endofline])
" A deleted file gives a warning, which stops no script.
call delete('dos.txt')
call Out([Error('checktime'), matchstr(v:warningmsg, 'E\d\+')])
" Going on through the history after CTRL-\ e.
call histadd(':', 'let g:which = 1')
call histadd(':', 'let g:which = 2')
call Keys(":\<Up>\<C-\>egetcmdline()\<CR>\<Up>\<CR>")
call Out(g:which)
" 'langmap' applies before mappings are looked up.
new
set langmap=Ya
nnoremap aa <Cmd>let g:mapped = 1<CR>
call Keys('YY')
call Out(g:mapped)
set langmap=
nunmap aa
call Keys("i\<C-K>a \<Esc>")
call Out(getline(1))
" In a prompt buffer only what follows the prompt can be changed.
new
setlocal buftype=prompt
call Keys("iab\<CR>cd\<Esc>")
silent! normal! x
silent! normal! ggx
silent! normal! o
call Out(getline(1, '$'))
