for [flags, lines, keys] in [
      \ ['tcj', ['// of it', '// dog of'], 'gqj'],
      \ ['n', ['1. to to', 'lengthy word of it'], 'gqj'],
      \ ['q2', ['# x', '#   a long word or two'], 'gqj'],
      \ ['ta', ['a dog', 'a cat', 'the end of it'], 'wdw'],
      \ ['ta', ['one two six', 'ten of it'], "wi\<CR>\<Esc>"],
      \ ['ta', ['', 'a b'], "ithe first words go on and on\<Esc>"]]
  enew!
  let [&l:textwidth, &l:formatoptions] = [12, flags]
  call setline(1, lines)
  call Keys(keys)
  call Out(getline(1, '$'))
endfor
