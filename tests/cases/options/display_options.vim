" Options that change how a window's text is drawn.
function! Rows(count) abort
  redraw
  return map(range(1, a:count), {_, row -> join(map(range(1, 20), {_, col -> screenstring(row, col)}), '')})
endfunction
split | resize 4
vsplit | vertical resize 20

call setline(1, ['abc 日本'] + map(range(2, 12), 'string(v:val)'))
setlocal rightleft
call Out(Rows(2))
setlocal number
normal! G
call Out(Rows(4))
setlocal norightleft nonumber

%delete
call setline(1, ['short', repeat('long ', 30)])
for display in ['', 'lastline', 'truncate']
  let &display = display
  call Out(Rows(4))
endfor

call setline(1, repeat('0123456789', 5))
call setline(2, ['a', 'b', 'c'])
setlocal smoothscroll
execute "normal! j\<C-E>"
call Out(Rows(2))
setlocal nosmoothscroll

%delete
call setline(1, '  1. one two three four five six')
setlocal breakindent showbreak=>
for items in ['', ',sbr', ',list:1', ',list:-1', ',column:7']
  let &l:breakindentopt = 'min:5' .. items
  call Out(Rows(2))
endfor
setlocal nobreakindent showbreak= cursorline cursorlineopt=screenline
redraw
call Out([screenattr(1, 1) != 0, screenattr(2, 1) != 0])
setlocal nocursorline

call setline(1, ["e\u0301\u0302\u0303", 'b', 'c'])
for most in [1, 3]
  let &maxcombine = most
  redraw
  call Out(screenchars(1, 1))
endfor

setlocal relativenumber
highlight LineNrAbove ctermfg=1 cterm=bold term=bold
normal! 2G
redraw
call Out(screenattr(1, 3) != screenattr(3, 3))
setlocal norelativenumber
set highlight+=~:ErrorMsg
call matchadd('ErrorMsg', 'b')
redraw
call Out(screenattr(4, 1) == screenattr(2, 1))

%delete
call clearmatches()
call setline(1, ["a|b|\tc", 'd', 'e', 'f'])
call matchadd('Conceal', '|')
setlocal conceallevel=2 concealcursor=n foldcolumn=2
call Out(Rows(1))
1,4fold | foldopen | 2,3fold | %foldopen!
call Out(Rows(4))

call Out([execute('set') =~ '\n  \S\+ \+\S', execute('set!') =~ '\n  \S\+  \+\S'])
file name
call Out(execute("normal! 2\<C-G>") =~ 'buf 1: ".*/work/name"')
setlocal fileformat=dos
call Out([execute('write'), execute('2write >>')]->map({_, text -> matchstr(text, '\[.*')}))
