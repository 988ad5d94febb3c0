" A type that was set by hand is announced again when the file is read again.
call writefile(['text'], 'plain')
edit plain
setlocal filetype=mine
let g:announced = []
autocmd FileType * call add(g:announced, expand('<amatch>'))
silent edit
call Out(g:announced)
