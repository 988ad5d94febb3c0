" Highlights the bracket at the cursor and its partner. Setting g:loaded_matchparen turns this off, as in Vim.

let s:PAIRS = {'(': ['(', ')', ''], '[': ['\[', '\]', ''], '{': ['{', '}', ''],
      \ ')': ['(', ')', 'b'], ']': ['\[', '\]', 'b'], '}': ['{', '}', 'b']}
let s:TIME_LIMIT_MS = 20

function! runtime#brackets#hide() abort
  if exists('w:runtime_brackets')
    silent! call matchdelete(remove(w:, 'runtime_brackets'))
  endif
endfunction

function! runtime#brackets#show() abort
  call runtime#brackets#hide()
  let pair = get(s:PAIRS, getline('.')[col('.') - 1], [])
  if empty(pair) || exists('g:loaded_matchparen')
    return
  endif
  let [open, close, direction] = pair
  let partner = searchpairpos(open, '', close, direction . 'nW', '', line(direction ==# 'b' ? 'w0' : 'w$'), s:TIME_LIMIT_MS)
  if partner[0] > 0
    let w:runtime_brackets = matchaddpos('MatchParen', [[line('.'), col('.')], partner])
  endif
endfunction
