function Failure()
  return remove(v:errors, 0)->substitute('^.* line \d\+: ', '', '')
endfunction
" The command goes on after an error, as it would outside assert_fails().
function TwoErrors()
  unlet g:missing
  let g:went_on = 1
  call Missing()
endfunction
call Out([assert_fails('call TwoErrors()', ['E108:', 'E117:']), g:went_on])
call Out([assert_fails('call TwoErrors()', ['E108:', 'E1:']), Failure()])
call Out([assert_equal(#{a: 1, b: 2, c: 3}, #{a: 1, b: 4, c: 3}), Failure()])
call Out([assert_inrange(1, 2, 3.0), Failure()])
set errorbells
call Out(assert_beeps('Missing'))
