" The report has a count for each line that ran, beside its times.
call writefile([
      \ 'function! s:Leaf(n)',
      \ '  if a:n > 1',
      \ '    return 0',
      \ '  endif',
      \ '  return 1',
      \ 'endfunction',
      \ 'function! Trunk()',
      \ '  for n in range(3)',
      \ '    call s:Leaf(n)',
      \ '  endfor',
      \ 'endfunction',
      \ 'call Trunk()'], 'timed.vim')
def g:Compiled()
  var turns = 0
  turns += 1
enddef
function! Unwatched()
endfunction

function! Report() abort
  let lines = filter(readfile('report'), 'v:val =~# ''^\(FUNCTION \|SCRIPT\|Called\|Sourced\)\|return\|call \|turns +''')
  return map(lines, {_, line -> line->substitute('\d\.\d\+\|<SNR>\d*_\|/.*/', '', 'g')->split()->join()})->sort()
endfunction

call Out([has('profile'), v:profiling, Error('profile func Trunk')])
profile start report
profile! file timed.vim
profile func Compiled
profile func Unwatched
profdel func Unwatched
call Out(v:profiling)
source timed.vim
call Compiled()
call Unwatched()
profile pause
call Trunk()
profile continue
profile dump
call Out(Report())
call Trunk()
profile stop
call Out([v:profiling, Report()])
