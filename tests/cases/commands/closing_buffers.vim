" A buffer on its way out gets no new window.
let first = win_getid()
new
setlocal bufhidden=wipe
let doomed = bufnr()
autocmd BufUnload * ++once call Out([Error('split'), Error('call win_execute(first, doomed .. "buffer")')])
quit
call Out([winnr('$'), bufexists(doomed)])

" Buffers that are named before a wrong name go all the same.
badd one
badd two
call Out([Error('bdelete one nothing two'), buflisted('one'), buflisted('two')])
call Out(map(['99buffer', '0buffer', '99bdelete', 'buffer 99'], {_, command -> Error(command)}))

" :ball with a count keeps the windows that there are.
%bwipeout!
edit a | split b | split c
2ball
call Out(map(range(1, winnr('$')), {_, window -> bufname(winbufnr(window))}))
$wincmd c
call Out([winnr('$'), bufname()])

args d e f
set winheight=999
call Out([Error('all'), winnr('$')])
set winheight&
tabnew
call Out(Error('-2tabmove'))

call setline(1, 'kept')
call Out([Error('delete #'), getline(1), Error('filter /\(/ ls'), Error('redir => 1a')])
split
execute "normal 9\<C-W>w"
call Out(winnr())
