call setline(1, ['One. Two', 'three. Four.', '', 'five', 'six', '', 'seven'])
call cursor(2, 2)
call Out(map(['(', ')', '{', '}'], {_, name -> getpos("'" . name)[1:2]}))
4
'{,'}delete
call Out(getline(1, '$'))

function Indent()
  call Out(mode())
  return 0
endfunction
setlocal indentexpr=Indent()
normal! ==
