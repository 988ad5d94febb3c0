call setline(1, ['x', 'x'])
for word in ['one', 'two']
  execute '%s/^.*/' . word
  call Out([matchstr('one two ~', '~'), matchstr('one two ~', '[~]')])
endfor
