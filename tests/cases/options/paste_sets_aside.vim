" 'paste' turns options off in each buffer, and gives each its own values back.
set autoindent expandtab textwidth=30 showmatch
new
setlocal textwidth=40
function! Values() abort
  return [&autoindent, &expandtab, &textwidth, &g:textwidth, &showmatch]
endfunction
set paste
call Out(Values())
set paste
new
set nopaste
call Out(Values())
close
call Out(Values())
