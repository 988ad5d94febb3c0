" Without 'startofline', shifting and indenting keep the column whatever the motion. To sort one line moves nothing.
set nostartofline shiftwidth=4 expandtab
for keys in ['>>', '>k', '>b', '<^', '>aw', '>$', ">?e\r", '==', '=j', '=b', 'db', 'dk', ":.sort\r", ":.uniq\r"]
  enew!
  call setline(1, ['    one two three', '    four five six seven', '    eight nine ten'])
  call Keys('2G12|' . keys)
  call Out([keys, line('.'), col('.')])
endfor
