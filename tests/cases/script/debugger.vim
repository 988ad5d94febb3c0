" What is typed at the prompt records where the debugger has stopped.
call writefile([
      \ 'function! s:Inner(n)',
      \ '  let doubled = a:n * 2',
      \ '  " a comment',
      \ '  let g:inner = doubled',
      \ '  return doubled',
      \ 'endfunction',
      \ 'function! Outer()',
      \ '  let local = 5',
      \ '  let local += s:Inner(local)',
      \ '  let g:outer = local',
      \ 'endfunction',
      \ 'function! Guarded()',
      \ '  try',
      \ '    let g:outer = 0',
      \ '  catch /Interrupt/',
      \ '    let g:outer = v:exception',
      \ '  endtry',
      \ 'endfunction'], 'steps.vim')
source steps.vim
set nomore
debuggreedy

function! Debug(command, typed) abort
  let [g:seen, g:inner, g:outer] = [[], 0, 0]
  messages clear
  call feedkeys(':' .. a:command .. "\r" .. join(a:typed, "\r") .. "\r", 'xt')
  let places = filter(split(execute('messages'), "\n"), 'v:val =~# ''^\(line \d\|Breakpoint\|frame\)'' && v:val !~# "Outer"')
  call Out([map(places, {_, line -> substitute(line, '<SNR>\d*_\|".*/', '', '')}), g:seen, g:inner, g:outer])
endfunction

call Debug('debug call Outer()', ['step', '', 's', 'cont'])
call Debug('debug call Outer()', ['s', 'next', 'n', 'call add(g:seen, local)', 'let local = 1', 'c'])

breakadd func 2 Inner
breakadd file 3 */nothing.vim
call Out(Shown('breaklist'))
call Debug('call Outer()', ['call add(g:seen, doubled)', 'up', 'call add(g:seen, local)', 'frame 0', 'down', 'c'])
breakdel func Inner
call Out([Error('breakdel 1'), Error('breakdel 2'), Error('breakadd func'), Error('breakadd here'), Shown('breaklist')])

breakadd func 2 Guarded
call Debug('call Guarded()', ['quit'])
breakdel *

call writefile(['let g:inner = 1', '', 'let g:outer = 2'], 'lines.vim')
breakadd file 3 lines.vim
call Debug('source lines.vim', ['call add(g:seen, [g:inner, g:outer])', 'c'])
breakdel *

0debuggreedy
