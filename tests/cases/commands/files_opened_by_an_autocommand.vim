function Open()
  call Out(expand('<stack>') =~ 'User Autocommands for "Go\*"')
  for type in ['one', 'two']
    new
    execute 'setfiletype' type
    call Out(&filetype)
  endfor
endfunction
autocmd User Go* call Open()
doautocmd User Going

call writefile(['text'], 'note')
keepalt read note
call Out([bufexists('note'), buflisted('note'), expand('#')])
call Out([expand('~root/x') =~ '^/.*/x$', expand('~no-such-account/x')])
