call writefile(['old'], 'one')
call writefile(['two'], 'two')
edit one
badd two
for command in ['buffer! two', 'bnext!', 'bprevious!', 'blast!', 'bufdo! echo']
  call setline(1, command)
  execute command
  call Out([bufname(), getbufline('one', 1), getbufvar('one', '&modified')])
  buffer! one
endfor
