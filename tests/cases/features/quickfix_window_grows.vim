" Entries that are added get lines of their own, and the buffer is not read anew.
let [g:asked, g:read] = [[], 0]
function Text(info)
  call add(g:asked, [a:info.start_idx, a:info.end_idx])
  return map(range(a:info.start_idx, a:info.end_idx), {_, index -> 'entry ' . index})
endfunction
copen
autocmd BufReadPost quickfix let g:read += 1
call setqflist([{'text': 'one'}], 'a')
call setqflist([{'text': 'two'}, {'text': 'three'}], 'a')
call Out(getline(1, '$'))
set quickfixtextfunc=Text
let g:read = 0
call setqflist([{'text': 'four'}], 'a')
call Out([getline(1, '$'), g:asked, g:read])
