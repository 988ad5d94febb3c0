call writefile(['int one(void)', 'int one(int)', 'long_name(x)'], 'a.c')
call writefile(["long_name\ta.c\t/^long_name(old)$/", "one\ta.c\t/^int one(void)$/;\"\tf", "one\ta.c\t2;\"\tf"], 'tags')
ptag one
ptnext
call Out([winnr(), line('.', win_getid(1))])
ptfirst
call Out(line('.', win_getid(1)))
pclose
ltag one
call Out(map(getloclist(0), {_, entry -> [entry.lnum, entry.pattern, entry.text]}))
set taglength=4
silent! tag longer
call Out(line('.'))
