" v:echospace is what the ruler and 'showcmd' leave of the last line.
for settings in ['noruler noshowcmd', 'showcmd', 'ruler', 'noshowcmd', 'laststatus=2', 'showcmd']
  execute 'set' settings
  call Out(&columns - v:echospace)
endfor
