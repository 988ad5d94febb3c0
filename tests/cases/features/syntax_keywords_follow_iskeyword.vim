" A keyword is a whole word, by 'iskeyword' as it is when the line is read, or by the syntax's own characters.
function Report(line) abort
  call Out(join(map(range(1, col([a:line, '$']) - 1), {_, col -> synID(a:line, col, 0) > 0}), ''))
endfunction
call setline(1, ['go go-on ago', 'go go-on agé go', 'go go-on ago', 'go go-on agé go'])
syntax keyword Word go
call Report(1)
call Report(2)
setlocal iskeyword+=-
call Report(3)
call Report(4)
syntax iskeyword g,o
call Report(1)
