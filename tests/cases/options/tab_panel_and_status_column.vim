" specified: 'statuscolumn' is Neovim's, and the tab panel Vim's.
" Columns beside the text whose content is a format.
function! Rows(count, first = 1) abort
  redraw
  return map(range(1, a:count), {_, row -> join(map(range(a:first, a:first + 15), {_, col -> screenstring(row, col)}), '')})
endfunction

file one
call setline(1, 'text')
set showtabline=0 showtabpanel=1 tabpanelopt=columns:8,vert mouse=a
call Out([Rows(1), winwidth(0)])
tabnew two
call Out([Rows(3), winwidth(0), win_screenpos(0)])
let &tabpanel = '(%{g:actual_curtabpage})%@%=%f'
call Out(Rows(5))
call test_setmouse(2, 1)
call Keys("\<LeftMouse>")
call Out(tabpagenr())
set tabpanelopt+=align:right
call Out([Rows(2, &columns - 15), winwidth(0), win_screenpos(0)])
tabonly
call Out(winwidth(0))

call setline(1, ['a', repeat('b', 80), 'c'])
let &l:statuscolumn = '%=%{v:virtnum ? "+" : v:lnum * 50}|'
call Out([Rows(4), wincol()])
call sign_define('mark', #{text: '>>'})
call sign_place(1, '', 'mark', '%', #{lnum: 2})
setlocal number statuscolumn=%l%s:
call Out([Rows(4), wincol()])
setlocal statuscolumn=
call Out(Rows(2))

split | resize 2
set statuslineopt=maxheight:3
setlocal nonumber nowrap signcolumn=no statusline=upper%@lower
redraw
resize 2
call Out([Rows(5), winheight(0), getwininfo(win_getid())[0].status_height])
wincmd j
call Out(winnr())
setlocal winbar=bar
wincmd k
wincmd j
let height = winheight(0)
wincmd -
call Out([winnr(), height - winheight(0)])
