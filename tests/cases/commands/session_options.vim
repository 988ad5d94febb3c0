call writefile(['a'], 'a.txt')
call writefile(['b'], 'b.txt')
new
wincmd p
edit b.txt
edit a.txt
set sessionoptions-=blank
mksession
%bwipeout
source Session.vim
call Out([winnr('$'), bufname(), bufname('#')])
