" Drawing to the 80 by 24 screen, with folds and diffs.

function Job_cursor_moves(n) abort
  call Fill(Prose(1000))
  set ruler laststatus=2
  call Start()
  call Watch('l', 30)
  for _ in range(15 * a:n)
    call Watch('j', 10)
    call Watch('k', 10)
  endfor
endfunction

function Job_scroll_by_lines(n) abort
  call Fill(Code(1000 * a:n))
  call Start()
  call Watch("\<C-E>", 300 * a:n)
  return line('w0')
endfunction

function Job_scroll_by_pages(n) abort
  call Fill(Code(3000 * a:n))
  call Start()
  call Watch("\<C-F>", 100 * a:n)
endfunction

function Job_typing(n) abort
  call Fill(Code(1000 * a:n))
  set number laststatus=2
  call Start()
  for _ in range(10 * a:n)
    call Watch('ax', 20)
    call Watch('o', 1)
  endfor
endfunction

function Job_whole_screen(n) abort
  call Fill(Code(100))
  call Start()
  for _ in range(60 * a:n)
    redraw!
  endfor
endfunction

function Job_numbers_and_cursor_lines(n) abort
  call Fill(Code(1000 * a:n))
  set number relativenumber cursorline cursorcolumn colorcolumn=40
  call Start()
  call Watch('j', 100 * a:n)
endfunction

function Job_list_and_line_breaks(n) abort
  call Fill(map(Prose(1000 * a:n), {_, line -> "\t" . repeat(line, 3) . ' '}))
  set list listchars=tab:>-,trail:~,eol:$ linebreak breakindent showbreak=>
  call Start()
  call Watch('j', 100 * a:n)
endfunction

function Job_wide_text(n) abort
  call Fill(map(range(1000 * a:n), {i -> repeat('日本語 é ', 7) . i}))
  call Start()
  call Watch("\<C-D>", 60 * a:n)
endfunction

function Job_search_highlights(n) abort
  call Fill(Code(1000 * a:n))
  set hlsearch
  let @/ = '\w\+_\d\+'
  call matchadd('Error', '\s\+$\|carry')
  call Start()
  call Watch('3j', 150 * a:n)
endfunction

function Job_moving_match(n) abort
  call Fill(Code(1000))
  call Start()
  for i in range(150 * a:n)
    let id = matchaddpos('Search', [[i % 20 + 1, 3], [i % 20 + 2, 5]])
    redraw
    call matchdelete(id)
  endfor
endfunction

function Job_selection(n) abort
  call Fill(Code(1000 * a:n))
  call Start()
  execute "normal! \<C-V>"
  call Watch('j', 150 * a:n)
  execute "normal! \<Esc>"
endfunction

function Job_status_line(n) abort
  call Fill(Code(1000))
  set laststatus=2 showtabline=2
  let &statusline = '%#Search# %{toupper(mode())} %*%<%f %m%r%=%{&filetype} %{&encoding} %3p%% %l:%-3c'
  call Start()
  for _ in range(15 * a:n)
    call Watch('j', 10)
    call Watch('k', 10)
  endfor
endfunction

function Job_splits(n) abort
  call Fill(Code(1000 * a:n))
  vsplit | split | wincmd l | split
  call Start()
  call Watch('jx', 150 * a:n)
endfunction

function Job_long_line(n) abort
  call Fill([repeat('plain words ', 4000 * a:n)])
  call Start()
  normal! $
  call Watch('bx', 30)
endfunction

function Job_long_line_unwrapped(n) abort
  call Fill([repeat("é\t語 words ", 2000 * a:n)])
  set nowrap
  call Start()
  normal! $
  call Watch('bx', 30)
endfunction

function Job_signs(n) abort
  call Fill(Code(1000 * a:n))
  call sign_define('mark', {'text': '+', 'texthl': 'Search', 'linehl': 'Visual'})
  call sign_placelist(map(range(1, 200 * a:n), {_, i -> {'name': 'mark', 'buffer': bufnr(), 'lnum': i * 4}}))
  call Start()
  call Watch('2j', 150 * a:n)
endfunction

function Job_syntax(n) abort
  call Fill(Code(1000 * a:n))
  syntax keyword Type int char size_t const
  syntax match Number /\<\d\+\>\|0x\x\+/
  syntax region String start=/"/ skip=/\\"/ end=/"/
  syntax region Comment start=+/\*+ end=+\*/+
  syntax sync minlines=20
  call Start()
  call Watch('4j', 100 * a:n)
  call Watch('ax', 20 * a:n)
endfunction

function Job_conceal(n) abort
  call Fill(Code(1000 * a:n))
  syntax match Hidden /_\d\+/ conceal cchar=#
  set conceallevel=2
  call Start()
  call Watch('j', 150 * a:n)
endfunction

function Job_folds_by_indent(n) abort
  call Fill(Code(2000 * a:n))
  call Start()
  set shiftwidth=4 foldmethod=indent foldlevel=1
  call Watch("7jo        new", 200)
endfunction

function Job_folds_by_marker(n) abort
  call Fill(repeat(['part {{{1', 'text', 'inner {{{', 'text', '}}}'], 400 * a:n))
  call Start()
  set foldmethod=marker
  call Watch("2jzvonew", 200)
endfunction

function Job_folds_by_expression(n) abort
  call Fill(Prose(1000 * a:n))
  call Start()
  set foldmethod=expr foldexpr=getline(v:lnum)==''?'<1':1 foldlevel=1 foldcolumn=2
  call Watch("3jonew", 200)
endfunction

function Job_folds_by_hand(n) abort
  call Fill(Code(2000 * a:n))
  call Start()
  for line in range(1, line('$'), 5)
    execute line . ';+3fold'
  endfor
  call Watch('zjzoddzc', 100)
  normal! zRzM
endfunction

function Job_diff(n) abort
  call Fill(Code(1000 * a:n))
  diffthis
  vnew
  call Fill(map(Code(1000 * a:n), {i, line -> i % 20 ? line : line . ' // new'}))
  call Start()
  diffthis
  call Watch(']c', 20)
  call Watch(']cdo', 10)
endfunction

function Job_fold_texts(n) abort
  call Fill(Code(5000))
  set foldmethod=indent shiftwidth=4 foldtext=trim(getline(v:foldstart)).'...'.(v:foldend-v:foldstart)
  call Start()
  call Watch("\<C-E>", 100 * a:n)
endfunction

function Job_scroll_in_a_diff(n) abort
  set diffopt=internal,filler,context:9999
  call Fill(Code(3000))
  diffthis
  vnew
  call Fill(filter(map(Code(3000), {i, line -> i % 9 ? line : line . 'x'}), {i -> i % 13}))
  diffthis
  call Start()
  call Watch("\<C-E>", 50 * a:n)
endfunction
