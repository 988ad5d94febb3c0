call writefile(['a'], 'one')
call writefile(['b'], 'two')
call writefile(["b\ttwo\t1"], 'tags')
set hidden
edit one
args one two
call setqflist([{'filename': 'one', 'lnum': 1}, {'filename': 'two', 'lnum': 1}])
for command in ['cnext', 'argdo echo', 'bufdo echo', 'cexpr "two:1:b"', 'tag b', 'ltag b', 'tag missing', 'tag! b']
  silent! only
  setlocal nowinfixbuf
  edit one
  setlocal winfixbuf
  call Out([command, Error(command), bufname(), winnr('$')])
endfor
