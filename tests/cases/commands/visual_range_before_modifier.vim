call setline(1, ['c', 'b', 'a', 'z'])
let @/ = 'kept'
call Keys("Vj:keeppatterns s/$/!/\<CR>")
call Keys("ggVjj:silent sort\<CR>")
call Out([getline(1, '$'), @/])
let $FOLDER = 'one/'
call Out(expand('$FOLDER/two'))
