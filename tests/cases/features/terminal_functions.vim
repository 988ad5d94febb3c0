" What a program writes, as the term_ functions and the buffer have it.
let buf = term_start(['sh', '-c', 'printf "\033]0;busy\007\033[1;31mred\033[0m 日本\n\033[?1049h"; read x; printf "\033[?1049l$x"; seq 8'], #{term_rows: 5, term_name: 'mine'})
call Until({-> term_getaltscreen(g:buf)})
call Out([bufname(), &buftype, mode(), term_getstatus(buf), term_gettitle(buf), term_getsize(buf)[0], term_list() == [buf]])
for command in ['quit', buf .. 'bwipe']
  try
    execute command
  catch
    call Out(matchstr(v:exception, 'E\d\+'))
  endtry
endfor
call term_sendkeys(buf, "ok\<CR>")
call Until({-> term_getstatus(g:buf) == 'finished'})
call term_wait(buf)
call Out([getline(1, '$'), term_getscrolled(buf), term_getline(buf, 1), &modified])
quit
call Out(bufexists(buf))

let buf = term_start(['sh', '-c', 'printf "\033[1;31mr\033[0m日"; cat'])
call Until({-> term_getline(g:buf, 1) != ''})
call Out(term_scrape(buf, 1)[: 2]->map({_, cell -> [cell.chars, cell.width, term_getattr(cell.attr, 'bold')]}))
call Out([term_scrape(buf, 1)[0].fg, term_getcursor(buf)[: 1]])
call Keys("\<C-W>N")
call Out([mode(1), term_getstatus(buf)])
let @a = 'pasted'
call Keys("i\<C-W>\"a")
call Until({-> term_getline(g:buf, 1) =~ 'pasted'})
call Out(term_getline(buf, 1))
let job = term_getjob(buf)
quit!
call Until({-> job_status(g:job) == 'dead'})
call Out([bufexists(buf), string([job]) =~ "^\\['process"])

" A program may call only the functions that are meant for it.
let g:called = []
function! Tapi_note(buffer, what) abort
  call add(g:called, a:what)
endfunction
function! Other(buffer, what) abort
  call add(g:called, 'other')
endfunction
let buf = term_start(['printf', '\033]51;["call","Other",1]\007\033]51;["call","Tapi_note",[2]]\007'], #{hidden: 1, term_finish: 'close'})
call Until({-> !bufexists(g:buf)})
call Out(g:called)

let buf = term_start('cat', #{hidden: 1, term_finish: 'close'})
let popup = popup_create(buf, #{minwidth: 30, minheight: 6})
redraw
call Out([win_getid() == popup, term_getsize(buf)])
call Keys("\<C-D>")
call Until({-> empty(popup_list())})
call Out(win_getid() == popup)
