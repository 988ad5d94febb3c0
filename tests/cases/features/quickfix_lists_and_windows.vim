" A message that spans lines may be added in pieces.
set errorformat=%E%f:%l,%Z%m
cexpr ['one.c:3']
caddexpr ['no such type']
call Out(getqflist()->map('[v:val.lnum, v:val.text]'))

" A count of zero stays on the list.
set errorformat&
cexpr ['two.c:1:second list']
silent 0colder
call Out(getqflist(#{nr: 0}).nr)

" The list has one window, and its buffer is listed only while that is open.
copen
let list_buffer = bufnr()
split
call Out([&buftype, bufnr() == list_buffer])
close
cclose
call Out(buflisted(list_buffer))

" 'switchbuf' counts for :cc too.
call writefile(['alpha', 'a long path'], 'first.txt')
call writefile(['beta'], 'second.txt')
call setqflist([#{filename: 'first.txt', lnum: 1}, #{filename: 'second.txt', lnum: 1}])
edit second.txt
topleft split first.txt
set switchbuf=useopen
silent cc 2
call Out([winnr(), bufname()])

silent vimgrep /lngp/fj first.txt
call Out(getqflist()->map('v:val.lnum'))
