" A match goes over the text, and CTRL-E brings that back.
call setline(1, ['élan vital', 'xx日本yy', 'x'])
call Keys("2GRé\<C-X>\<C-L>\<Esc>")
call Keys("3GRé\<C-X>\<C-L>\<C-E>\<Esc>")
call Out(getline(1, '$'))
enew!
call setline(1, ['élan', 'xx日本yyzzzzzzzz'])
call Keys("2G0Ré\<C-N>\<Esc>")
call Out(getline(2))
