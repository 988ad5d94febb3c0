function s:hidden()
endfunction
let number = matchstr(expand('<SID>'), '\d\+')
call Out(execute("function /^\<SNR>" . number . '_hid') =~ '^\nfunction <SNR>\d\+_hidden()$')
call Out(execute('function /_hidden$') =~ 'hidden')
