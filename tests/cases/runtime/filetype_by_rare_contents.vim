" Each file is named and filled so that only one rule can tell its type.
filetype on
for [s:name, s:lines] in [
      \ ['de_CH@euro', ['comment_char %', 'LC_TIME', 'END LC_TIME']], ['de_AT', ['plain']],
      \ ['beam.inp', ['*HEADING']], ['shell.inp', ['x', 'HEADER SURFACE DATA']],
      \ ['out', ['Flat profile:', '', 'Each sample counts as 0.01 seconds.']], ['job', ['!R! RES;']],
      \ ['i3/config', ['bar {}']], ['sway/config.d/keys', ['bar {}']]]
  call mkdir(fnamemodify(s:name, ':h'), 'p')
  call writefile(s:lines, s:name)
  execute 'edit' s:name
  call Out([s:name, &filetype])
endfor
