" The commands that list marks, jumps, changes, registers and undo, and those that lay out lines.
call Keys("ione\r  two\rthree\<Esc>ggma\"byyGAé\<Esc>kvey")
call Out([Shown('marks a.<'), Error('marks z'), Shown('jumps'), Shown('changes'), Shown('registers b0'), Shown('display b')])
call Keys('uggx')
call Out(Shown('undolist')->map('v:val[:13]'))

%delete
call setline(1, ["a\tb", "        c   d", "é\tx  "])
retab 4
call Out([getline(1, '$'), &tabstop])
retab! 3,5
call Out([getline(1, '$'), &vartabstop])
set vartabstop= expandtab
%retab -indentonly
call Out(getline(1, '$'))
for s:command in ['%left 2', '%right 20', '%center 21']
  execute s:command
  call Out([getline(1, '$'), line('.'), col('.')])
endfor

%delete
call setline(1, ['a 1', 'A 1', 'b 2', 'b 2', 'c 2'])
for s:command in ['uniq', 'uniq i', 'uniq!', 'uniq u', 'uniq /\a /', 'sort! r /\d/ | 1delete']
  let &undolevels = &undolevels
  execute s:command
  call Out(getline(1, '$'))
  undo
endfor
