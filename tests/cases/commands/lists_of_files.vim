" Each way to move through the arguments and the buffers, in this window and in a new one.
for name in ['a', 'b', 'c', 'd']
  call writefile([name], name)
endfor
args a b c d b
argdedupe
call Out(argv())

function! Go(command) abort
  execute 'silent' a:command
  call Out([a:command, bufname(), winnr('$')])
  silent only
endfunction
for command in ['last', 'previous', 'rewind', 'slast', 'sNext', 'sprevious', 'snext', 'sfirst', '3sargument', 'wNext',
      \ 'wprevious', 'srewind', 'sall', 'brewind', 'bNext', 'sbNext', 'sbprevious', 'sbnext', 'sbfirst', 'sblast', 'sbrewind',
      \ 'sbuffer c', 'sball', 'sfind d', 'sview b']
  call Go(command)
endfor
call Out(&readonly)
set hidden noreadonly
call setbufline('b', 1, 'changed')
for command in ['edit a', 'bmodified', 'edit a', 'sbmodified', 'edit a', 'unhide', 'sunhide']
  call Go(command)
endfor
wall
call Out(readfile('b'))
balt d
call Out(bufname('#'))

arglocal c
call Out([arglistid(), argv()])
argglobal
call Out([arglistid(), argv()])

set previewheight=4
pbuffer d
call Out([winheight(bufwinid('d')), getwinvar(bufwinid('d'), '&previewwindow')])
pclose
set winfixbuf
call Out(Error('edit a') .. Error('edit c'))
set nowinfixbuf

autocmd User Own call Out(expand('<abuf>'))
doautoall User Own
