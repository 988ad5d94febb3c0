" Closing the tab page of a deleted buffer spares the window that the cursor lands in.
file kept
1tabedit doomed
1tabedit doomed
bdelete doomed
call Out([tabpagenr('$'), bufname()])
tabonly

" WinClosed may delete the buffer that is being deleted.
new other
let number = bufnr()
autocmd WinClosed <buffer> call Out(Error('bdelete ' .. number))
tabnew
execute 'bdelete' number
call Out(buflisted(number))

let home = $HOME
unlet $HOME
call Out(expand('~') == home)
