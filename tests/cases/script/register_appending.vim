call setreg('a', 'one')
call setreg('a', ['two'], 'ac')
call Out(getreg('a', 1, 1))
call setreg('a', 'wider', 'alb')
call Out(getregtype('a')[1:])

function! Line()
  return expand('<slnum>')
endfunction
call Out(Line())
append
text

.
call Out(getline(1, '$'))
noswapfile edit! other
call Out(&l:swapfile)
