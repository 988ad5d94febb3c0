cnoremap <F2> <Cmd>call Out([getcmdtype(), getcmdcompltype()])<CR>
for kind in ['file', 'buffer']
  call feedkeys("a\<F2>\<CR>", 't')
  call input('? ', '', kind)
endfor
