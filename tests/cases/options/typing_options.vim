set revins
call Keys("iabc\<BS>d\<Esc>")
call Out([getline(1), col('.')])
set norevins allowrevins
call Keys("o1\<C-_>34\<C-_>2\<Esc>")
call Out([getline(2), &revins])
set pastetoggle=<F2> autoindent
imap x y
call Keys("o x\<F2>\<CR>x\<F2>x\<Esc>\<F2>")
call Out([getline(3, '$'), &paste])
set nopaste edcompatible
call setline(1, ['aa', 'aa', 'aa'])
1s/a/b/g
2s/a/b/
3s/a/b/g
call Out(getline(1, 3))
set noedcompatible terse
call Out(&shortmess =~# 's')
set rightleft
call Keys("1G0h")
call Out(col('.'))
call Out([strwidth('±'), execute('set ambiwidth=double') .. strwidth('±')])
set ambiwidth&
call setcellwidths([[0x2194, 0x2199, 2]])
call Out([strwidth('↔a'), getcellwidths()])
set isprint+=^233
call Out(strtrans('é'))
