" specified: value 5 is tenon's own; the others are also Vim's.
if exists(':scriptversion') == 2
  scriptversion 4
endif
call Out(017)
scriptversion 1

let s:name = 'Made'
execute 'function! ' . s:name . '(n)'
  return a:n
        \ + 1
endfunction
call Out(Made(2))

silent! let s:lines = readfile('no/such/file')
call Out(s:lines)
let v:lnum = 7
call Out(v:lnum)

redir > log
echo 'early'
call Out(readfile('log'))
redir END
