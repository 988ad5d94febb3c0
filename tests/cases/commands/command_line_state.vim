for event in ['CmdlineChanged', 'CmdlineLeave', 'CursorMovedC', 'CmdwinEnter', 'CmdwinLeave']
  execute $'autocmd {event} * ++once call Out(["{event}", expand("<afile>")])'
endfor
function! State() abort
  call Out([getcmdline(), getcmdprompt(), getcmdscreenpos(), getcmdcompltype(), getcmdcomplpat(), wildmenumode()])
  return ''
endfunction
cnoremap <expr> <F2> State()
call Keys(":set ta\<Left>\<Right>\<F2>\<C-U>\r")
call Keys(":call input('name? ')\r\<F2>\r")
call Keys(":\"ab\<C-R>=setcmdpos(2)\rX\r")
call Out([@:, histnr(':')])
call Out([getcompletiontype('edit '), getcompletiontype('unlet ')])

set cmdwinheight=4
nnoremap <F6> <Cmd>call Out([getcmdwintype(), winheight(0)])<CR>
call Keys("q:\<F6>:quit\r")

call writefile([], 'Upper')
call writefile([], 'Upset')
set wildmenu wildchar=<C-X> wildcharm=<C-Z> wildignorecase
call Keys(":edit up\<C-X>\<F2>\<C-U>\r")
cnoremap <F3> <C-Z><C-Z>
call Keys(":edit up\<F3>\<F2>\<C-U>\r")
set wildoptions=fuzzy
call Out(getcompletion('wldcharm', 'option'))
set wildoptions= wildmode=noselect
cnoremap <F4> <C-R>=wildtrigger()[-1]<CR>
call Keys(":edit up\<F4>\<F2>\<C-U>\r")
set fileignorecase
badd Upper
call Out(bufname('upp'))

call Keys(":call Out(inputlist(['1. a', '2. b']))\r2\r")
call Keys(":call Out(inputsecret('word: '))\rhidden\r")
call Keys(":call Out(inputdialog('word: ', 'given'))\r!\r")
call Keys(":call Out([keytrans(getcharstr()), getcharmod()])\r\<F5>")
call feedkeys('x', 't')
call Out([inputsave(), getcharstr(0), inputrestore(), getcharstr(0)])

command Own echo
comclear
call Out(exists(':Own'))
set messagesopt=hit-enter,history:2
echomsg 'one' | echomsg 'two' | echomsg 'three'
call Out(Shown('messages')[-2:])
