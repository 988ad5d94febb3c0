" Entries that are added leave the cursor alone, and a new title still reaches the window.
call setqflist([{'text': 'one'}, {'text': 'two'}])
copen
call cursor(2, 1)
for what in [{'items': [{'text': 'three'}]}, {'items': [{'text': 'four'}]}, {'items': [{'text': 'five'}], 'title': 'new'}]
  call setqflist([], 'a', what)
  call Out([getline(1, '$'), line('.'), w:quickfix_title])
endfor
