" Changes that cannot be undone take no number.
set undolevels=-1
call setline(1, ['one', 'two'])
call Keys('x')
call Out([undotree().seq_last, changenr(), &modified])
set undolevels=100
call Keys('jx')
call Out([undotree().seq_last, changenr()])
call Keys('u')
call Out([getline(1, '$'), changenr(), &modified])
