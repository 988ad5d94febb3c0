call setline(1, ['// a', 'b', '/// c', 'd', '/* e */', 'f'])
set commentstring=#%s
1,2fold | 3,4fold | 5,6fold
call Out(map([1, 3, 5], 'foldtextresult(v:val)'))
