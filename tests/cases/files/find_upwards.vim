call mkdir('top/include', 'p')
call mkdir('top/work/deep', 'p')
call writefile([], 'top/include/a.h')
call writefile([], 'top/work/deep/b.c')
let top = getcwd() .. '/top'
cd top/work/deep
" A relative folder is looked for below each folder on the way up.
call Out(findfile('a.h', 'include;' .. top)->fnamemodify(':p') == top .. '/include/a.h')
" The search ends at the first match, and does not go through the whole disk.
call Out(findfile('a.h', '**;')->fnamemodify(':p') == top .. '/include/a.h')
set suffixesadd=.c
call Out([findfile('./b'), Error('call findfile("b", "**x")')])
