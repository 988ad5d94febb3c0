" Plugins that do the same job set this variable, and so can the user.
if exists('g:loaded_matchit')
  finish
endif
let g:loaded_matchit = 1

" An operator takes in the word that it ends on, as it does with the built-in %.
for [s:keys, s:call] in [['%', 'next(1)'], ['g%', 'next(0)'], [']%', 'outer(1)'], ['[%', 'outer(0)']]
  for s:mode in ['n', 'x', 'o']
    if empty(maparg(s:keys, s:mode))
      let s:jump = (s:mode ==# 'o' && s:keys =~# '^g\=%' ? 'v' : '') . '<Cmd>call matchit#' . s:call . '<CR>'
      execute s:mode . 'noremap' (s:keys ==# '%' ? "<expr> % v:count ? '%' : '" . s:jump . "'" : s:keys . ' ' . s:jump)
    endif
  endfor
endfor
if empty(maparg('a%', 'x'))
  xnoremap a% <Cmd>call matchit#select()<CR>
endif
