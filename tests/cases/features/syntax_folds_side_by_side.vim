call setline(1, ['a {', 'b', '}', 'c {', 'd', '}'])
syntax region Block start=/{/ end=/}/ fold
setlocal foldmethod=syntax
call Out(map(range(1, 6), 'foldclosed(v:val)'))

" A section ends before the heading of the next.
enew!
call setline(1, ['text', '= One', '== Inner', 'text', '= Two', 'text'])
syntax match Heading /^=\+ .*/
syntax region Outer start=/^= / end=/^= \|\%$/me=s-1 transparent fold
syntax region Inner start=/^== / end=/^==\= \|\%$/me=s-1 transparent fold
setlocal foldmethod=syntax
call Out(map(range(1, 6), '[foldlevel(v:val), foldclosed(v:val)]'))
