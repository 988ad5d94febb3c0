set lines=24 columns=80 splitright
vsplit
call Out(winnr())
split
call win_move_separator(1, -10)
call win_move_statusline(2, 3)
call Out(winrestcmd())
call win_splitmove(3, 1, {'rightbelow': 1})
call Out(winlayout())

for [command, option] in [['split', 'winfixheight'], ['vsplit', 'winfixwidth']]
  only
  execute 5 command '| setlocal' option '| wincmd w |' command
  call Out(winrestcmd())
endfor

only
set winheight=3 winminheight=3 winminwidth=5
split | wincmd _
vsplit | wincmd |
call Out(winrestcmd())
only
set eadirection=hor
split | split
call Out(winrestcmd())
only

call setline(1, range(1, 200))
set scrollbind cursorbind scrollopt=ver
vsplit
call Keys('100Gzt')
syncbind
call Out([line('w0', win_getid(1)), line('.', win_getid(1))])
only
set noscrollbind nocursorbind scrolloff=5 scrolloffpad=1
call Keys('190Gzt5j')
call Out(winline())
set nowrap sidescroll=1 sidescrolloff=7
call setline('.', repeat('x', 200))
call Keys('80|')
call Out(wincol())

autocmd WinEnter * call Out('entered')
vsplit
setlocal eventignorewin=WinEnter
wincmd w
wincmd w
