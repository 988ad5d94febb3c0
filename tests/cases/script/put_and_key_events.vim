" TextPutPre may change the register, and KeyInputPre the key.
call setline(1, 'ab')
let s:seen = []
autocmd TextPutPre * call setreg(v:event.regname, toupper(v:event.regcontents[0]))
autocmd TextPutPost * call add(s:seen, [v:event.operator, v:event.regname, v:event.regcontents, v:event.visual])
let @a = 'x'
call Keys('"aP$v"ap"_p')
call Out([getline(1), s:seen])

let s:seen = []
autocmd KeyInputPre i let v:char = v:char == ';' ? ':' : v:char
autocmd KeyInputPre n call add(s:seen, [v:char, v:event.typedchar])
nnoremap Q A
call Keys("Q;!\<Esc>")
call Out([getline(1), s:seen[0]])
call Out([eventhandler(), windowsversion(), swapinfo('nowhere')])
