setlocal shiftwidth=2
call setline(1, ['f() {', 'if (a)', 'b;', 'else {', 'c(1,', '2);', '}', '}'])
call Keys('=G')
call Out(getline(1, '$'))
