" Motions, operators and Insert mode.

function Job_word_motions(n) abort
  call Fill(Prose(3000 * a:n))
  call Start()
  call Type(repeat('wwebWEge', 3000 * a:n))
  return getcurpos()[1:2]
endfunction

function Job_line_motions(n) abort
  call Fill(Code(3000 * a:n))
  call Start()
  call Type(repeat('j$^f(;0t,kj', 2000 * a:n))
  return line('.')
endfunction

function Job_counted_motions(n) abort
  call Fill(Prose(5000 * a:n))
  call Start()
  execute 'normal!' 30000 * a:n . 'w' . 20000 * a:n . 'b'
  return getcurpos()[1:2]
endfunction

function Job_paragraphs_and_sentences(n) abort
  call Fill(Prose(8000 * a:n))
  call Start()
  call Type(repeat('}}{)))(', 500 * a:n))
  return line('.')
endfunction

function Job_unmatched_brackets(n) abort
  call Fill(['('] + Code(2000 * a:n))
  call Start()
  call Type(repeat('G[{', 200) . 'gg%')
  call Type('Gdit')
  return getpos('.')
endfunction

function Job_brackets(n) abort
  call Fill(['{'] + Code(1000 * a:n) + ['}'])
  call Start()
  call Type(repeat('%', 40) . repeat('Gk[{', 10))
  return line('.')
endfunction

function Job_search_next(n) abort
  call Fill(Code(10000 * a:n))
  let @/ = 'limit_\d\+'
  call Start()
  execute 'silent normal!' repeat('n', 1500 * a:n) . repeat('N', 500 * a:n)
  return line('.')
endfunction

function Job_star(n) abort
  call Fill(Prose(2000 * a:n))
  call Start()
  execute 'silent normal!' repeat('8j$*', 50)
  return line('.')
endfunction

function Job_marks_and_jumps(n) abort
  call Fill(Code(1000 * a:n))
  call Start()
  call Type(repeat("majjmb`aG\<C-O>'b", 400 * a:n))
  return line('.')
endfunction

function Job_delete_words(n) abort
  call Fill(Prose(2000 * a:n))
  call Start()
  call Type(repeat('dwwdexj0', 1000 * a:n))
endfunction

function Job_delete_lines(n) abort
  call Fill(Code(4000 * a:n))
  call Start()
  call Type(repeat('ddj', 1500 * a:n))
endfunction

function Job_text_objects(n) abort
  call Fill(repeat(['call(one, [two, "three four"], <b>five</b>) six'], 1000 * a:n))
  call Start()
  call Type(repeat('0f"di"F[da[fvditF(yi($daw+', 900 * a:n))
endfunction

function Job_change_and_repeat(n) abort
  call Fill(Prose(3000 * a:n))
  call Start()
  call Type("cwnew\<Esc>" . repeat('+.', 2500 * a:n))
endfunction

function Job_yank_and_put(n) abort
  call Fill(Code(2000 * a:n))
  call Start()
  call Type(repeat('yypjywP', 1000 * a:n))
endfunction

function Job_put_much(n) abort
  call Fill(Code(10000 * a:n))
  call Start()
  normal! yGGpPu
endfunction

function Job_shift(n) abort
  call Fill(Code(10000 * a:n))
  call Start()
  normal! >G>G<G
endfunction

function Job_change_case(n) abort
  call Fill(Prose(4000 * a:n))
  call Start()
  normal! gUGg~Gg?G
endfunction

function Job_join(n) abort
  call Fill(Prose(5000 * a:n))
  call Start()
  call Type(repeat('3Jj', 1000 * a:n))
  normal! VGJ
endfunction

function Job_increment(n) abort
  call Fill(repeat(['item 0 of 0x10'], 3000 * a:n))
  call Start()
  execute "normal! VGg\<C-A>" . repeat("$\<C-X>j", 1000 * a:n)
endfunction

function Job_block_edits(n) abort
  call Fill(Code(4000 * a:n))
  call Start()
  execute "normal! \<C-V>GI# \<Esc>\<C-V>G$A;\<Esc>gg0\<C-V>G3ld\<C-V>Glrx"
endfunction

function Job_visual(n) abort
  call Fill(Prose(2000 * a:n))
  call Start()
  call Type(repeat('viwUvjy+Vj>j', 600 * a:n))
endfunction

function Job_format(n) abort
  call Fill(Prose(3000 * a:n))
  set textwidth=50
  call Start()
  normal! gqG
endfunction

function Job_format_comments(n) abort
  call Fill(map(Prose(1500 * a:n), {_, line -> '    // ' . line}))
  set textwidth=60 comments=://,b:# formatoptions+=n autoindent
  call Start()
  normal! gqG
endfunction

function Job_reindent_c(n) abort
  call Fill(map(Code(500 * a:n), {_, line -> trim(line)}))
  set cindent shiftwidth=4
  call Start()
  normal! =G
endfunction

function Job_reindent_lisp(n) abort
  call Fill(repeat(['(defun f (a b)', '(let ((c (+ a b)))', '(if (> c 0)', '(print c)', 'nil)))', ''], 20 * a:n))
  set lisp autoindent
  call Start()
  normal! =G
endfunction

function Job_reindent_by_expression(n) abort
  call Fill(Code(1000 * a:n))
  set indentexpr=indent(prevnonblank(v:lnum-1))+(getline(v:lnum-1)=~'{$'?2:0)-(getline(v:lnum)=~'^\\s*}'?2:0)
  call Start()
  normal! =G
endfunction

function Job_insert(n) abort
  call Start()
  call Type('i' . repeat("plain words and a slip\<BS>\<BS>ot\<C-W>end\<CR>", 600 * a:n) . "\<Esc>")
endfunction

function Job_insert_wrapping(n) abort
  set textwidth=60 autoindent
  call Start()
  call Type('i' . repeat('words that wrap by themselves ', 600 * a:n) . "\<Esc>")
endfunction

function Job_insert_c(n) abort
  set cindent shiftwidth=4
  call Start()
  call Type('i' . repeat("void f(void)\<CR>{\<CR>if (a) {\<CR>b(1);\<CR>}\<CR>}\<CR>", 100 * a:n) . "\<Esc>")
endfunction

function Job_insert_with_events(n) abort
  let g:count = 0
  autocmd InsertCharPre,TextChangedI,CursorMovedI * let g:count += 1
  call Start()
  call Type('i' . repeat("some typed words\<CR>", 300 * a:n) . "\<Esc>")
endfunction

function Job_replace_mode(n) abort
  call Fill(Prose(1000 * a:n))
  call Start()
  call Type(repeat("0Rover the top\<Esc>j", 900 * a:n))
endfunction

function Job_mappings_and_abbreviations(n) abort
  for i in range(300)
    execute 'inoremap ,' . i . '; <' . i . '>'
    execute 'iabbrev ab' . i 'word' . i
  endfor
  call Start()
  call Type('i' . repeat("ab17 text ,250; ab299 \<CR>", 300 * a:n) . "\<Esc>")
endfunction

function Job_macro(n) abort
  call Fill(Code(2000 * a:n))
  let @q = "^yiwA \<C-R>0\<Esc>0~j"
  call Start()
  execute 'normal!' 1900 * a:n . '@q'
endfunction

function Job_undo_small_steps(n) abort
  call Fill(Prose(1000))
  for i in range(900)
    let &undolevels = &undolevels
    normal! xj
  endfor
  call Start()
  for _ in range(2 * a:n)
    silent execute 'normal!' repeat('u', 800) . repeat("\<C-R>", 800)
  endfor
endfunction

function Job_undo_large_step(n) abort
  call Fill(Code(10000 * a:n))
  %s/\d\+/N/
  let &undolevels = &undolevels
  call Start()
  silent execute "normal! u\<C-R>u"
endfunction

function Job_complete_words(n) abort
  call Fill(Prose(3000 * a:n))
  set complete=.
  call Start()
  call Type(repeat("Gow11\<C-N>\<C-N>\<Esc>", 5))
endfunction

function Job_complete_lines(n) abort
  call Fill(Code(2000 * a:n))
  set complete=.
  call Start()
  call Type(repeat("Goint sum_1\<C-X>\<C-L>\<Esc>", 5))
endfunction

function Job_command_line(n) abort
  call Start()
  call Type(repeat(":let g:x = 'some text'\<C-W>\<C-W>more'\<CR>", 200 * a:n))
  return g:x
endfunction

function Job_recursive_macro(n) abort
  call Fill(Code(1000 * a:n))
  let @q = "0f(ci(x\<Esc>j@q"
  call Start()
  silent! g/(/normal! 0f(yi(A;
  let @q = "A;\<Esc>j@q"
  call Type('gg@q')
endfunction

function Job_counted_insert(n) abort
  call Start()
  execute 'normal!' 5000 * a:n . "iab \<Esc>" . 1000 * a:n . "onew line\<Esc>yy" . 1000 * a:n . 'p'
endfunction

function Job_insert_register(n) abort
  let @a = join(Code(200 * a:n), "\n")
  set autoindent
  call Start()
  call Type("i\<C-R>a\<Esc>")
endfunction

function Job_backspace(n) abort
  call Fill(Prose(100 * a:n))
  call Start()
  call Type('GA' . repeat("\<BS>", 1500 * a:n) . repeat("\<C-W>", 300 * a:n) . "\<Esc>")
endfunction

function Job_tag_objects(n) abort
  call Fill(['<html>'] + repeat(['<div class="a">', '<p>text <b>bold</b></p>', '</div>'], 300 * a:n) + ['</html>'])
  call Start()
  call Type(repeat("50%^vatatat\<Esc>", 3) . 'gg' . repeat("3jyit", 30 * a:n))
endfunction

function Job_screen_motions(n) abort
  call Fill(map(Prose(300 * a:n), {_, l -> repeat(l, 12)}))
  set linebreak
  call Start()
  call Type(repeat('gj', 1500 * a:n) . repeat('gkg$', 500 * a:n))
endfunction

function Job_page_keys(n) abort
  call Fill(Code(20000 * a:n))
  set scrolloff=5
  call Start()
  call Type(repeat("\<C-D>zzHL\<C-F>", 300 * a:n))
endfunction

function Job_typed_commands(n) abort
  call Fill(Code(100))
  call Start()
  for i in range(200 * a:n)
    call feedkeys(":let g:x = " . i . "\<CR>/sum\<CR>", 'tx')
  endfor
endfunction

function Job_insert_reflowing(n) abort
  call Fill(filter(Prose(40), 'len(v:val)'))
  set textwidth=60 formatoptions+=a
  call Start()
  call Type('i' . repeat('word ', 30 * a:n) . "\<Esc>")
endfunction
