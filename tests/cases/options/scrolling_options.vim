call setline(1, range(1, 200))
split | resize 10
set scrolljump=4
normal! 10Gj
call Out(line('w0'))
normal! Hk
call Out(line('w0'))
set scrolljump=-50
normal! Lj
call Out(line('w0'))
