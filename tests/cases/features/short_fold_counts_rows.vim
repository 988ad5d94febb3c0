call setline(1, ['a', '  short', 'b', '  ' .. repeat('long ', 40), 'c'])
setlocal shiftwidth=2 foldmethod=indent
call Out([foldclosed(2), foldclosed(4)])
normal! 4Gzo
call Out(foldclosed(4))
normal! zc
call Out(foldclosed(4))
setlocal nofoldenable
call Out([foldclosed(4), foldlevel(4)])
