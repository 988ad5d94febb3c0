call mkdir('x/y', 'p')
call writefile([], 'x/y/found')
set path=**
for event in ['TabClosedPre', 'TabClosed', 'WinNewPre']
  execute $'autocmd {event} * call Out("{event}")'
endfor
tabfind found
tabnew third
split
for command in ['tabrewind', 'tabnext', 'tablast', 'tabNext', 'tabprevious']
  execute command
  call Out(tabpagenr())
endfor
tabdo let t:seen = tabpagenr()
call settabvar(2, 'seen', 'set')
call settabwinvar(3, 2, '&number', 1)
call Out(map(gettabinfo(), '[v:val.variables, len(v:val.windows)]'))
call Out([gettabwinvar(3, 2, '&number'), tabpagewinnr(3, '$'), win_id2tabwin(win_getid(2))])
call Out(Shown('tabs'))
tabclose

let top = getcwd()
autocmd DirChangedPre * call Out(['before', expand('<amatch>'), fnamemodify(v:event.directory, ':t')])
autocmd DirChanged * call Out(['after', expand('<amatch>')])
for command in ['tcd x', 'lcd y', 'lchdir ..', 'tchdir ..']
  execute 'silent' command
  call Out([haslocaldir(), getcwd()[len(top):]])
endfor
