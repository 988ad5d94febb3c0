" specified: these open pages of tenon's own manual.
for command in ['viusage', 'options', 'intro']
  execute command
  call Out([&buftype, expand('%:t')])
endfor
