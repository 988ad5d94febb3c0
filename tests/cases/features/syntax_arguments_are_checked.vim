for arguments in ['region X start', 'region X start=/a/ end', 'match X contains /a/', 'match X nextgroup=ALL /a/',
      \ 'cluster X add=TOP', 'keyword X nextgroup x', 'keyword X grouphere x',
      \ 'match X /a/ cchar= contained', 'sync match X grouphere Missing /a/', 'sync match X grouphere NONE /a/',
      \ 'sync linecont /a', 'sync linecont /a/', 'sync linecont /b/']
  call Out([arguments, Error('syntax ' .. arguments)])
endfor
syntax match odd#name /x/
call Out([hlexists('odd#name'), v:statusmsg])
