" Each way to fill a list, and the stack of lists.
call writefile(['alpha beta', 'gamma alpha alpha'], 'text')
call writefile(['text:2:first'], 'errors')
let events = []
autocmd QuickFixCmdPre * call add(events, 'pre ' .. expand('<amatch>'))
autocmd QuickFixCmdPost * call add(events, 'post ' .. expand('<amatch>'))
set makeprg=cat\ errors hidden
new
call setline(1, ['text:1:from a buffer', 'text:2:too'])
let source = bufnr()
for s:command in [
      \ 'cfile errors', 'cgetfile', 'caddfile errors', 'lfile errors', 'lgetfile errors', 'laddfile errors',
      \ 'cbuffer ' .. source, 'cgetbuffer ' .. source, 'caddbuffer ' .. source,
      \ 'lbuffer ' .. source, 'lgetbuffer ' .. source, 'laddbuffer ' .. source,
      \ 'cgetexpr "text:1:a|b"', 'caddexpr ["text:2:c"]', 'lgetexpr "text:1:d"', 'laddexpr "text:2:e"',
      \ 'make', 'lmake', 'grep beta text', 'grepadd gamma text', 'lgrep beta text', 'lgrepadd gamma text',
      \ 'vimgrep /alpha/g text', 'vimgrepadd /t\|z/j text', '1lvimgrep alpha text', 'lvimgrepadd /gma/f text']
  let events = []
  silent execute s:command
  let s:list = s:command =~# '^1\=l' ? getloclist(0) : getqflist()
  call Out([s:command, events, s:list->map({_, entry -> [entry.lnum, entry.col, entry.text]})])
endfor
call Out([Error('cfile missing'), Error('vimgrep /nowhere/ text'), Error('cexpr 1'), Error('cbuffer 99'), &errorfile])

call setqflist([], 'f')
call setloclist(0, [], 'f')
set chistory=3 lhistory=2
for s:title in ['one', 'two', 'three', 'four']
  call setqflist([], ' ', #{title: s:title})
  call setloclist(0, [], ' ', #{title: s:title})
endfor
call Out([Shown('colder'), Shown('chistory'), Shown('cnewer'), Error('cnewer')])
call Out([Shown('lolder'), Shown('lhistory'), Error('lolder'), Shown('lnewer')])

" The context and the data of an entry are kept, not copied.
let context = [1]
call setqflist([], ' ', #{context: context, items: [#{text: 'x', user_data: context}]})
call Out([getqflist(#{context: 1}).context is context, getqflist()[0].user_data is context])

set grepformat=%f\ %l grepprg=echo\ text\ 2 makeef=output## shellpipe=>
silent grep! ''
call Out([getqflist()[0].lnum, glob('output*')])
call writefile(list2blob(str2list('text:1:caf') + [0xe9, 10]), 'errors')
set makeencoding=latin1
cgetfile errors
call Out(getqflist()[0].text)
