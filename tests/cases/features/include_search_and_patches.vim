call writefile(['#define LIMIT 3', 'int shared;'], 'own.h')
call writefile(['#include "own.h"', 'shared = LIMIT;'], 'own.c')
for command in ['djump LIMIT', 'dsplit LIMIT', 'ijump shared', 'isplit shared']
  silent only
  silent edit own.c
  $
  execute 'silent' command
  call Out([bufname(), line('.'), winnr('$')])
endfor

silent only
call writefile(["far\thttp://localhost/own.c\t1"], 'tags')
set tagsecure
call Out(Error('tag far'))

set patchexpr=writefile(readfile(v:fname_in)+readfile(v:fname_diff),v:fname_out)
call writefile(['added'], 'change')
silent diffpatch change
call Out([getline(1, '$'), &diff, winnr('$')])
call writefile(["LIMIT\town.h\t1", "LIMIT\town.c\t2"], 'tags')
diffoff! | silent only! | edit! own.c
silent tag LIMIT
silent tlast
silent tfirst
call Out([bufname(), line('.')])
