" A filter takes the whole of a closed fold.
call setline(1, ['c', 'b', 'a', 'z'])
1,3fold
2
silent execute "normal !!sort\<CR>"
call Out(getline(1, '$'))

" Under :silent a backwards range is turned round without a question.
normal! zE
silent 3,2delete
call Out(getline(1, '$'))

" An open fold is still open where :move puts it.
enew!
call setline(1, ['top', "\tone", "\ttwo", 'middle', "\tthree", "\tfour", 'end'])
setlocal foldmethod=indent
2foldopen
silent 1,3move $
call Out(range(1, 7)->map('foldclosed(v:val)'))
