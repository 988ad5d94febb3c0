call setline(1, ['one two three'])
vnoremap <F2> e
vnoremap <F3> ygV
vnoremap <F4> y
call Keys("0gh\<F2>X\<Esc>")
call Out(getline(1))
call Keys("0gh\<F3>\<Cmd>call Out(mode())\<CR>\<Esc>")
call Keys("0gh\<F4>\<Cmd>call Out(mode())\<CR>\<Esc>")
