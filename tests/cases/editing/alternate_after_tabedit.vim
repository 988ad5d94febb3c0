edit zero
edit one
tabedit two
call Out(expand('#'))
tabprevious
call Out(expand('#'))
split three
wincmd p
call Out(expand('#'))
