" specified: a reload leaves the cursor alone, also in the eyes of handlers that follow one which moves it.
call writefile(['one', 'two', 'three'], 'file')
edit file
call Plugin('demo/plugin/demo.vim', ['autocmd BufReadPost * 3', 'autocmd BufEnter * let g:entered_at = line(".")'])
packadd demo
2
PluginReload demo
call Out([g:entered_at, line('.')])
