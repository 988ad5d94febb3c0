" Patterns of the kinds that take a matcher off its quick paths.

function Job_duplicate_lines(n) abort
  call Fill(map(range(3000 * a:n), {i -> 'line ' . i / 3}))
  call Start()
  silent g/^\(.*\)\n\1$/d
endfunction

function Job_many_alternatives(n) abort
  call Fill(Code(1000 * a:n))
  let @/ = '\<\%(' . join(map(range(300), {i -> 'limit_' . i * 7}), '\|') . '\)\>'
  call Start()
  return execute('%s///gn')
endfunction

function Job_ignore_case_unicode(n) abort
  call Fill(map(range(3000 * a:n), {i -> 'Привет МИР straße Ünïcode ' . i}))
  call Start()
  silent %s/\cмир\|ünï\w\+/\U&/g
endfunction

function Job_lookbehind(n) abort
  call Fill(Code(1000 * a:n))
  call Start()
  silent %s/\%(\/\/.*\)\@<!\d\+\%(\s*of\)\@!/N/g
endfunction

function Job_column_patterns(n) abort
  call Fill(Code(2000 * a:n))
  call Start()
  silent %s/\%>20v\%<30v\w/X/g
  silent! g/\%>40c./normal! $x
endfunction

function Job_visual_patterns(n) abort
  call Fill(Code(2000 * a:n))
  call Start()
  execute "normal! gg4l\<C-V>G9l\<Esc>"
  silent %s/\%V\w/y/g
endfunction

function Job_failing_search(n) abort
  call Fill(Code(10000 * a:n))
  call Start()
  return [search('\w\+_\w\+_\w\+'), search('[A-Z]\{3}', 'b'), search('\s\+$'), search('\v(a|e)(x|z){2}'), search('.\{120,}')]
endfunction

function Job_match_in_lists(n) abort
  let lines = Code(5000 * a:n)
  call Start()
  return [match(lines, 'zzz\d'), matchstr(lines, 'limit_\d*99\>'), len(filter(copy(lines), 'v:val =~? "TOTAL"')), len(split(join(lines), '\zs'))]
endfunction
