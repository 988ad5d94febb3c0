for event in ['TerminalOpen', 'TerminalWinOpen', 'WinClosed']
  execute $'autocmd {event} * ++once call Out("{event}")'
endfor
set termwinsize=5x30 termwinkey=<C-X>
let terminal = term_start('cat')
call Out([term_getsize(terminal), term_gettty(terminal) =~ '^/dev/'])
call term_setsize(terminal, 4, 20)
call Out(term_getsize(terminal))
call term_setansicolors(terminal, repeat(['#010203'], 16))
call Out(len(term_getansicolors(terminal)))
call term_setapi(terminal, 'Own_')
call term_setrestore(terminal, 'NONE')
call term_setkill(terminal, 'kill')
quit!
call Out(winnr('$'))
