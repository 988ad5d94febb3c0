set lines=24 columns=40
function! Row(row) abort
  redraw
  return range(1, &columns)->map({_, column -> nr2char(screenchar(a:row, column))})->join('')->trim(' ', 2)
endfunction

call setline(1, repeat('word-', 7) .. 'longer than the row')
set linebreak breakat=- fillchars=eob:.
call Out([Row(1), Row(2), Row(3)])

call setline(1, ['abc', 'def'])
redraw
let plain = screenattr(2, 1)
set cursorcolumn
redraw
call Out([screenattr(2, 1) != plain, screenattr(2, 2) != plain])
set nocursorcolumn wincolor=Search
redraw
call Out(screenattr(2, 1) != plain)
set wincolor= winhighlight=EndOfBuffer:Search
redraw
let replaced = screenattr(5, 1)
set winhighlight=
redraw
call Out(screenattr(5, 1) != replaced)

set laststatus=2 ruler rulerformat=at\ %l
call Out(Row(23))
set statusline=%{g:shown} showtabline=2 tabline=%{g:shown} showtabpanel=0
for shown in ['first', 'second']
  redrawstatus!
  redrawtabline
  redrawtabpanel
  call Out([Row(1), Row(23)])
endfor
