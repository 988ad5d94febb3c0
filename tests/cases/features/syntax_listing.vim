" :syntax list shows items in one fixed form, however they were written.
syntax keyword Fruit pear nextgroup=Size skipwhite contained
syntax match Size "a/b"hs=s+1,he=e-1 contains=Fruit,@Extras display
syntax region Box keepend end=/}/ matchgroup=Fruit start=/{/ contains=ALLBUT,Size
syntax cluster Extras contains=Size
highlight link Size Number
call Out(split(execute('syntax list'), "\n"))
syntax sync minlines=5
call Out(trim(execute('syntax sync')))
syntax spell notoplevel
call Out(trim(execute('syntax spell')))

call setline(1, 'a/b')
syntime on
call synID(1, 1, 1)
call Out(execute('syntime report') =~# '\n *[0-9.]\+ \+[1-9]\d* \+[1-9]\d* [0-9. ]\+ Size \+a/b')
syntime clear
call Out(execute('syntime report') =~# 'Size')
