" The windows of the lists.
call writefile(['one', 'two', 'three'], 'text')
function s:State()
  return [winnr(), winnr('$'), win_gettype(), &filetype, line('.'), get(w:, 'quickfix_title', '')]
endfunction
cgetexpr []
cwindow
call Out([s:State(), Error('lopen'), Error('lclose')])
lgetexpr ['text:1:a', 'text:3:b']
lwindow
call Out([s:State(), getline(1, '$'), winheight(0), &modifiable, getloclist(0, #{filewinid: 0}).filewinid == win_getid(1)])
call Keys("j\<CR>")
call Out([s:State(), bufname()])
lopen 3
1
lbottom
call Out([s:State(), winheight(0)])
lclose

cgetexpr ['text:1:a', 'text:2:b']
vertical copen 30
cbottom
call Out([s:State(), winwidth(0)])
function s:Text(info)
  return range(a:info.start_idx, a:info.end_idx)->map('"entry " .. v:val')
endfunction
set quickfixtextfunc=s:Text
cgetexpr ['text:3:c']
call Out(getline(1, '$'))
call setqflist([], 'r', #{quickfixtextfunc: {_ -> ['own']}})
call setqflist([], 'r', #{items: getqflist()})
call Out(getline(1, '$'))
cclose
call Out(s:State())

set switchbuf=newtab
call writefile(['other'], 'other')
copen
cexpr 'other:1:there'
call Out([tabpagenr(), bufname()])
