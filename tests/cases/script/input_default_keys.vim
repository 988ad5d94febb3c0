call Keys(":let g:answer = input('? ', \"()\\<Left>\")\<CR>x\<CR>")
call Out(g:answer)
try
  call input('? ', '', 'nothing')
catch
  call Out(matchstr(v:exception, 'E\d\+'))
endtry
