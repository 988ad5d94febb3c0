function! Candidates(name, completing)
  return a:completing ? ['offered'] : [a:name .. '.c', a:name .. '.h']
endfunction
set findfunc=Candidates
find main
call Out(bufname())
2find main
call Out(bufname())
try
  3find main
catch
  call Out(matchstr(v:exception, 'E\d\+'))
endtry
call Out(getcompletion('find m', 'cmdline'))
