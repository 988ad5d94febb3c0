" specified: Vim leaves some cells stale in Visual mode.
" Rows are kept from draw to draw. Whatever has changed, the screen must be what it would be with none kept.
function s:Screen()
  redraw
  return map(range(1, &lines - 1), {_, row -> map(range(1, 50), {_, col -> screenstring(row, col) . screenattr(row, col)})})
endfunction

call setline(1, map(range(60), {n -> repeat("\t", n % 3) . repeat('word 日本 ', n % 7) . n % 5}))
call sign_define('mark', {'text': '>>', 'linehl': 'Search'})
let s:steps = [
      \ 'normal! j', 'normal! 7j', 'normal! 9k', 'normal! $', 'normal! x', 'normal! yyp', 'normal! dd', 'undo', "normal! \<C-E>",
      \ 'set number!', 'set relativenumber!', 'set cursorline!', 'set cursorcolumn!', 'set list!', 'set wrap!', 'set linebreak!',
      \ 'set hlsearch!', 'let @/ = @/ == "word" ? "[0-3]$" : "word"', 'let &tabstop = &tabstop % 8 + 2', 'let &foldcolumn = 2 - &foldcolumn',
      \ 'let &conceallevel = 2 - &conceallevel', 'normal! zfj', 'normal! zR', 'normal! zE',
      \ 'call matchadd("Error", "or")', 'call matchadd("Todo", ''\%#.'')', 'call matchaddpos("Todo", [line(".")])', 'call clearmatches()',
      \ 'syntax match Comment /wo/', 'syntax match Type /rd/ conceal cchar=*', 'syntax clear', 'highlight Comment cterm=bold',
      \ 'highlight Comment cterm=underline', 'call sign_place(0, "", "mark", "", {"lnum": line(".")})', 'call sign_unplace("*")',
      \ 'only | vsplit', 'only | split', 'wincmd w', "normal! vj", "normal! \<C-V>2jl", "normal! \<Esc>"]
let [s:seed, s:stale] = [1, []]
for s:count in range(250)
  let s:seed = s:seed * 48271 % 2147483647
  silent! execute s:steps[s:seed % len(s:steps)]
  let s:kept = s:Screen()
  execute 'highlight Unused ctermfg=' . s:count % 8
  redraw!
  let s:stale += s:kept == s:Screen() ? [] : [s:count . ': ' . s:steps[s:seed % len(s:steps)]]
endfor
call Out(s:stale)
