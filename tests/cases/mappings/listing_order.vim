mapclear | mapclear!
nmap b2 x
nmap a1 x
imap c x
nmap b1 x
nmap a2 x
nmap <buffer> z x
nmap a1 y
call Out(execute('nmap'))
iabbrev one 1
iabbrev two 2
iabbrev all 3
call Out(execute('iabbrev'))
