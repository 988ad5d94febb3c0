" 'smartindent' acts on a brace or a hash only if that is the first thing done in a new line.
set autoindent smartindent backspace=indent,eol,start shiftwidth=4
for start in ['o', 'jcc', 'jA', 'jjA']
  for between in ['', "\<C-U>", "\<C-W>", "\<C-D>", "\<C-T>", ' ', "x\<BS>"]
    let indents = []
    for key in ['}', '{', '#']
      enew!
      call setline(1, ['  f {', '        if (a)', '         ', ''])
      call Keys('2G' . start . between . key . "\<Esc>")
      call add(indents, indent('.'))
    endfor
    call Out([start, indents])
  endfor
endfor
