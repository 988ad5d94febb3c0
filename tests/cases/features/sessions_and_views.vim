" A session, a view and a file of settings each bring back what was there.
call writefile(range(1, 30), 'one')
call writefile(range(1, 30), 'two b')
args one two\ b
call cursor(12, 1)
3,6fold
8,9fold | 8foldopen
vsplit two\ b
arglocal two\ b
setlocal shiftwidth=3
tabnew
tabfirst
let Kept = "a\"\nb"
set sessionoptions+=globals
let events = []
autocmd SessionLoadPre,SessionWritePost * call add(events, 1)
autocmd SessionLoadPost * let loaded = 1
mksession
call Out([Error('mksession'), fnamemodify(v:this_session, ':t')])
%bwipeout
unlet Kept
source Session.vim
call Out([tabpagenr('$'), tabpagenr(), winnr(), bufname(), &shiftwidth, argv(), Kept, loaded, !empty(events)])
wincmd w
call Out([bufname(), line('.'), argv(), foldclosed(4), foldclosed(8), foldlevel(8)])

let &viewdir = getcwd() .. '/views'
set viewoptions-=options
mkview 2
normal! zEgg
loadview 2
call Out([line('.'), foldclosed(4)])

nnoremap <Space>a a<Bar>b<lt><Esc>
inoreabbrev teh the
set textwidth=33
mkvimrc
mkexrc
nunmap <Space>a
abclear
set textwidth=0
source .vimrc
call Out([maparg(' a', 'n'), maparg('teh', 'i', 1), &textwidth, filereadable('.exrc')])
