call setline(1, 'changed')
call Out([Error("'asplit"), Error('*bfirst'), Error('wundo missing/file')])
new
call Out(getpos("''"))
call setline(1, ['         12', "\t45"])
execute "normal! G0\<C-V>kl\<C-A>"
call Out(getline(1, '$'))
setlocal scroll=1
setlocal scroll=0
call Out(&scroll == winheight(0) / 2)
set formatprg=cat
call feedkeys('gggqG', 'xt')
call Out(@:)
set whichwrap=hl
call Keys('gg$l')
call Out(line('.'))
