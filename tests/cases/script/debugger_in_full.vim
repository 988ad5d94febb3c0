" specified: Vim departs from its manual here. It also stops at the end of the function that `finish` leaves.
call writefile([
      \ 'function! Inner()',
      \ '  let g:value = 1',
      \ '  let g:value = 2',
      \ 'endfunction',
      \ 'def g:Outer(given: number)',
      \ '  var sum = given + 1',
      \ '  g:Inner()',
      \ '  g:value = sum',
      \ 'enddef'], 'steps.vim')
source steps.vim
debuggreedy
function! Debug(command, typed) abort
  messages clear
  call feedkeys(':' .. a:command .. "\r" .. join(a:typed, "\r") .. "\r", 'xt')
  call Out(filter(split(execute('messages'), "\n"), 'v:val !~# "^script \\|\\d script "'))
endfunction

call Debug('debug call Outer(3)', ['s', 's', 's', 'where', 'finish', 'echomsg given sum', 'next', 'cont'])
breakadd expr g:value
call Debug('call Inner()', ['breakdel *', 'cont'])
