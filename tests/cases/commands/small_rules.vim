call setline(1, ['a', 'b', 'c'])
call Out([Shown('dl'), getreg('l'), Shown('dp'), getreg('p')])

autocmd BufReadCmd,BufWriteCmd,FileReadCmd remote call Out(v:cmdarg)
read ++bin remote
split ++enc=latin1 ++ff=dos remote
write ++bad=keep
bwipeout!

" A window comes back to the line that it left, wherever that has moved.
edit! long
call setline(1, range(1, 50))
split
30
edit other
wincmd p
1,10delete
wincmd p
buffer long
call Out(getline('.'))

new
let nameless = bufnr()
bunload
call Out(buflisted(nameless))

tabnew | tabnew | tabfirst | tablast | tabclose
call Out(tabpagenr('#'))

abbreviate teh the
unabbreviate teh<Space>
call Out(maparg('teh', 'i', 1))
call Out(map(['command - Nameless :', 'set wildchar=<CR>', 'set backupcopy=yes,no', 'set foldmarker=a,', 'set novice w300=1',
      \ 'set novice?', 'set winminheight=1 winheight=3 winminheight=3 winheight=2', 'set winminwidth=30'], {_, command -> Error(command)}))
call Out([islocked(''), charclass("\u203c")])

call writefile([], 'file.txt')
for line in ['g/a\/b/echoh', "echo 'a|b' | echoh", 'cexpr getbufl', 'autocmd BufNew,BufWip', 'autocmd BufNew * echoh',
      \ 'doautocmd BufNew fi', 'match NONE', 'syntime c', 'set dictionary=fi', 'read !cat fi', 'edit ~roo']
  call Out([line, getcompletion(line, 'cmdline')])
endfor

set whichwrap=b,b
call Out(&whichwrap)
tabnew
call Keys("q::tabclose\<CR>\<Esc>")
call Out(tabpagenr('$'))

new
call setline(1, ['let g:depth = get(g:, "depth") + 1', 'if g:depth < 2', 'source', 'endif'])
call Out([Error('source'), g:depth])
vnoremap <F2> <Cmd>call Out(mode(1))<CR>
call Keys("gh\<C-O>\<F2>\<Esc>")
let Lambda = {-> 1}
call Out(Shown('function ' .. get(Lambda, 'name'))[0] =~ '<lambda>\d\+(')
