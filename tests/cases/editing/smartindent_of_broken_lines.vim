" What 'smartindent' makes of a line that is split or wrapped, of a lone brace, and of the line after a directive.
set smartindent expandtab shiftwidth=4 backspace=indent,eol,start
for [text, keys] in [
      \ [['if (a) {}'], "$i\r"], [['a   b'], "li\r"], [['        x'], 'o}'], [['{', '#endif'], 'Gox'],
      \ [['  a', '', '#if'], 'Gox'], [[''], ":setlocal textwidth=12\rifor one two three"],
      \ [['    x'], "oy\<C-U>z"], [['    x'], ":set autoindent backspace=indent,eol\ro\<C-U>z"]]
  enew!
  call setline(1, text)
  call Keys(keys . "\<Esc>")
  call Out(getline(1, '$'))
endfor
