lnoremap a б
lnoremap 'e é
call Keys("ia\<C-^>a'e\<Esc>")
call Out([getline(1), &iminsert])
call Keys("0fa")
call Out(col('.'))
call Keys("$ra")
call Out(getline(1))
call Keys(":let g:typed = 'a\<C-^>a\<C-^>'\<CR>")
call Out(g:typed)
call Keys("0/a\<CR>")
call Out(@/)
normal! oa
call Out(getline('$'))
lmapclear
call Keys("o\<C-^>a\<Esc>")
call Out([getline('$'), &iminsert])

call mkdir('keymap')
call writefile(['let b:keymap_name = "gr"', 'loadkeymap', '" Greek', '', 'a  α  alpha', '\"  <Char-0x3b2>'], 'keymap/tiny.vim')
let &runtimepath = getcwd()
set keymap=tiny
call Keys("oa\"c\<Esc>")
call Out([getline('$'), &iminsert, b:keymap_name])
new
call Keys("ia\<Esc>")
call Out(getline(1))
set keymap=
call Out([maparg('a', 'l'), &iminsert])
try
  set keymap=missing
catch
  call Out([matchstr(v:exception, 'E\d\+'), &keymap])
endtry
