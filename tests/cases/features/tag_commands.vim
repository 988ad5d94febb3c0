" The commands and keys for tags, and the tag stack.
call writefile(['int twice(void);', 'int once(void);', 'int Twice(void);', 'twice once'], 'a.c')
call writefile(['', '  int twice(void);', 'changed(int x)'], 'b.c')
call writefile(["!_TAG_FILE_SORTED\t0\t//",
      \ "once\ta.c\t/^int once(void);$/;\"\tf", "twice\tb.c\t2;\"\tf\tfile:", "twice\ta.c\t/^int twice/;\"\tf\tclass:a\\tb",
      \ "Twice\ta.c\t3", "changed\tb.c\t/^changed(void)$/", "gone\tnone.c\t1", "placed\ta.c\tcall cursor(4, 7)|;\"\tv"], 'tags')
set hidden
function s:Do(command)
  let error = Error(a:command)
  let stack = gettagstack()
  call Out([a:command, error, bufname(), line('.'), col('.'), winnr('$'), stack.curidx, stack.items->map('v:val.tagname')])
endfunction
edit a.c
for s:command in ['pop', 'tag twice', 'tnext', 'tnext', 'tprevious', 'tlast', 'tNext', '2tfirst', 'trewind', 'tag once', 'tnext',
      \ '2pop', 'tag', '0tag', 'tag changed', 'tag placed', 'tag /^onc', 'tag gone', 'tag nothing', '9pop', 'tjump once',
      \ 'stag once', 'close', 'stjump once', 'close', 'ltag twice']
  call s:Do(s:command)
endfor
call Out(getloclist(0)->map({_, entry -> [bufname(entry.bufnr), entry.lnum, entry.pattern]}))
call settagstack(0, #{items: []})
for s:keys in ["4G0\<C-]>", "\<C-T>", "4G$viw\<C-]>", "4G0g]2\r", "\<C-T>g\<C-]>1\r", "4G$\<C-W>]", ":close\r:tselect twice\r2\r", ":stselect once\r1\r"]
  call s:Do('call Keys(' .. string(s:keys) .. ')')
endfor
call Out(Shown('tags'))

only
edit a.c
for s:command in ['ptag twice', 'ptnext', 'ptprevious', 'ptlast', 'ptNext', '2ptfirst', 'ptrewind', 'ptjump once', "call Keys(\":ptselect twice\\r2\\r\")"]
  execute s:command
  call Out([s:command, winnr(), bufname(winbufnr(1)), line('.', win_getid(1)), getwinvar(1, '&previewwindow')])
endfor
pclose
call Out(Error('ppop') != '')
pclose

call Out([tagfiles(), taglist('^twice$', 'b.c')])
call Out(getcompletion('t', 'tag')->uniq())
set tagcase=ignore
call Out(taglist('^twice$', 'a.c')->map('v:val.name .. v:val.filename'))
set tagcase& taglength=2 notagstack
call s:Do('tag onward')
set taglength& tagstack&
call mkdir('sub')
call writefile(["deep\ta.c\t2"], 'sub/tags')
set tags=sub/tags
call Out(taglist('deep')[0].filename)
set notagrelative
call Out(taglist('deep')[0].filename)

call writefile(["\f", 'a.c,30', "int once(\x7f2,17", "int twice(\x7fnamed\x011,0"], 'TAGS')
set tags=TAGS
call s:Do('tag once')
call s:Do('tag named')

function s:Find(pattern, flags, info)
  call Out([a:pattern, a:flags])
  return [#{name: 'x', filename: 'a.c', cmd: '3', user_data: 'mine'}]
endfunction
set tagfunc=s:Find
tag /any
call Out([line('.'), gettagstack().items[-1].user_data])
