" Each command that moves through a list, for the quickfix list and for a location list.
for name in ['a', 'b', 'c']
  call writefile(map(range(6), '"some text " .. v:val'), name)
endfor
set errorformat=%f:%l:%c:%m
let s:lines = ['a:1:1:one', 'a:3:2:two', 'a:3:6:three', 'b:2:1:four', 'b:5:1:five', 'noise', 'c:4:3:six']
for [s:fill, s:moves] in [
      \ ['cexpr', 'cnext|2cnext|cprevious|cNext|cnfile|cnfile|cnfile|cpfile|cNfile|clast|cfirst|crewind 3|cc 5|cc|cfirst|cbelow|cafter|cbefore|cabove|cabove'],
      \ ['lexpr', 'lnext|2lnext|lprevious|lNext|lnfile|lnfile|lnfile|lpfile|lNfile|llast|lfirst|lrewind 3|ll 5|ll|lfirst|lbelow|lafter|lbefore|labove|labove']]
  execute s:fill 's:lines'
  for s:move in split(s:moves, '|')
    call Out([s:move, Error(s:move), bufname(), line('.'), col('.')])
  endfor
endfor

function s:Visit()
  call add(g:visited, bufname() .. line('.'))
endfunction
for s:each in ['cdo', 'ldo', 'cfdo', 'lfdo', '2,3cdo']
  let visited = []
  execute s:each 'call s:Visit()'
  call Out(visited)
endfor
call Out(Shown('clist'))
call Out(Shown('llist! 1,2'))
call Out(Shown('filter /four/ clist'))

" Entries follow their lines, also after the buffer was unloaded.
set hidden
edit b
bunload a
edit a
1,2delete
call append(0, ['new', 'new', 'new'])
call Out(getloclist(0)->map('v:val.lnum'))

" A split has its own copy, whatever is ignored.
noautocmd split
call setloclist(0, [], 'r')
call Out([len(getloclist(0)), len(getloclist(2))])
