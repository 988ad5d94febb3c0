call writefile(['#include "b.h"', '#define FOO 1 \', '  + 2', 'int foo; // foo'], 'a.h')
call writefile(['#include "a.h"', '#include <nowhere.h>', '/* foo */', "\tint x = foo;"], 'b.h')
call writefile(['#include "a.h"', '#include "gone.h"', 'foo FOO', 'bar foo'], 'main.c')
edit main.c
for command in ['checkpath', 'checkpath!', 'ilist foo', 'ilist! /fo/', 'isearch 2 foo', 'dlist FOO', 'dsearch FOO',
      \ 'normal 3G[I', 'normal ]I', 'normal 4[i', 'normal w[d', 'dsearch /OO/', 'isearch none']
  try
    call Out(split(execute(command), "\n"))
  catch
    call Out(matchstr(v:exception, 'E\d\+'))
  endtry
endfor
execute "normal 3G0w\<C-W>d"
call Out([winnr('$'), bufname(), line('.'), col('.')])
close
execute "normal 3G0[\t"
call Out([bufname(), line('.'), col('.')])
edit main.c
psearch FOO
call Out([bufname(), bufname(winbufnr(1)), getwinvar(1, '&previewwindow')])
