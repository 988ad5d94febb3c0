" Enter steps down, an address prints, and a backslash carries a command on to the next line.
function! Typed(keys) abort
  try
    call Keys(a:keys)
  catch
    return matchstr(v:exception, 'E\d\+')
  endtry
  return [line('.'), col('.')]
endfunction
call Out(Typed("Q\<CR>"))
call Keys("Qvi\<CR>")
call setline(1, ['red apple', 'green pear', 'red cherry'])
call Out(Typed("ggQ\<CR>\<CR>vi\<CR>"))
call Out(Typed("Q\<CR>"))
call Keys("Qvi\<CR>")
call Out(Typed("Q2open /pear/\<CR>"))
call Out(Typed("Q\<BS>\<BS>let g:shown = Shown(':1,2')\<CR>visual\<CR>"))
call Out(g:shown)
call Keys("Qg/red/visual\<CR>rRQ$rYQvi\<CR>")
call Out(getline(1, '$'))
call Keys("Qg/pear/a\\\n-\\\n+\\\n.\nvi\n")
call Out(getline(1, '$'))
call Keys("Q$r !echo one\\\necho two\nvi\n")
call Out(getline(5, '$'))
