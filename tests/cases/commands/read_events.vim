call writefile(["one\r", "two\r"], 'raw.bin')
set expandtab textwidth=40
autocmd BufReadPre *.bin setlocal binary
autocmd BufReadPost *.bin call Out([line("'["), line("']")]) | call append(0, 'unpacked')
edit raw.bin
call Out([getline(1, '$'), &fileformat, &modified, &expandtab, &textwidth])
setlocal nobinary
call Out([&expandtab, &textwidth])

call writefile(['text'], 'to.fix')
autocmd BufReadPost *.fix call setline(1, 'fixed') | set modified
edit to.fix
call Out(&modified)
