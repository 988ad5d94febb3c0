" Jumps between the words of a group. b:match_words lists the groups between commas, and the words of each between
" colons: the one that opens it, those in the middle, and the one that closes it. Each word is a pattern, and may refer
" to the opening word's groups by \1 to \9. The pairs of 'matchpairs' count as well.

let s:UNESCAPED = '\%(\\\@<!\%(\\\\\)*\)\@<='
let s:TIME_LIMIT_MS = 500

function! s:Groups() abort
  let words = get(b:, 'match_words', '')
  " It may also be an expression for the list.
  let words = words ==# '' || words =~# ':' ? words : eval(words)
  let groups = map(split(words, s:UNESCAPED . ','), {_, group -> split(group, s:UNESCAPED . ':')})
  call map(groups, {_, group -> map(group, {_, word -> substitute(word, s:UNESCAPED . '\\\([:,]\)', '\1', 'g')})})
  let pairs = map(split(&matchpairs, ','), {_, pair -> map(split(pair, ':'), {_, char -> escape(char, '\.*$^~[]')})})
  return filter(groups + pairs + [['/\*', '\*/']], {_, group -> len(group) > 1})
endfunction

function! s:Cased(pattern) abort
  return (get(b:, 'match_ignorecase', 0) ? '\c' : '\C') . a:pattern
endfunction

" The patterns of the groups in an opening word, in the order of their numbers.
function! s:Captures(opener) abort
  let [captures, open, at] = [[], [], 0]
  while 1
    let [token, start, at] = matchstrpos(a:opener, '\\%\=.', at)
    if start < 0
      return captures
    elseif token ==# '\(' || token ==# '\%('
      call add(open, [token ==# '\(' ? len(add(captures, '')) - 1 : -1, at])
    elseif token ==# '\)' && !empty(open)
      let [number, from] = remove(open, -1)
      if number >= 0
        let captures[number] = s:Plain(strpart(a:opener, from, start - from))
      endif
    endif
  endwhile
endfunction

function! s:Plain(pattern) abort
  return substitute(a:pattern, s:UNESCAPED . '\\(', '\\%(', 'g')
endfunction

function! s:Fill(pattern, texts) abort
  return substitute(a:pattern, s:UNESCAPED . '\\\([1-9]\)', {found -> get(a:texts, found[1] - 1, '')}, 'g')
endfunction

" The words of a group, with each reference standing for what the word under the cursor has there.
function! s:Resolve(group, index, column) abort
  let captures = s:Captures(a:group[0])
  let texts = map(copy(captures), {_, capture -> '\%(' . capture . '\)'})
  let word = a:group[a:index]
  let numbers = range(1, len(captures))
  if a:index > 0
    let numbers = []
    call substitute(word, s:UNESCAPED . '\\\([1-9]\)', {found -> len(add(numbers, str2nr(found[1])))}, 'g')
    let word = s:Fill(s:Plain(word), map(copy(captures), {_, capture -> '\(' . capture . '\)'}))
  endif
  let found = matchlist(getline('.'), s:Cased('\%' . a:column . 'c\%(' . word . '\)'))
  let opener = a:group[0]
  for position in range(empty(found) ? 0 : len(numbers))
    let number = numbers[position]
    if number <= len(captures) && join(a:group[1:]) =~# '\\' . number
      let texts[number - 1] = escape(found[position + 1], '\.*$^~[]')
      let opener = substitute(opener, '\V' . escape('\(' . captures[number - 1] . '\)', '\'), {-> texts[number - 1]}, '')
    endif
  endfor
  return map([opener] + a:group[1:], {_, own -> s:Plain(s:Fill(own, texts))})
endfunction

" The word under the cursor, or else the next one in its line: its group, its place in that, and its column.
function! s:WordAtCursor() abort
  let [line, best] = [getline('.'), []]
  for group in s:Groups()
    let loose = map(s:Captures(group[0]), {_, capture -> '\%(' . capture . '\)'})
    for index in range(len(group))
      let [pattern, from] = [s:Cased(index ? s:Fill(group[index], loose) : group[0]), 0]
      while 1
        let [_, start, end] = matchstrpos(line, pattern, from, 1)
        if start < 0 || end >= col('.')
          break
        endif
        let from = max([end, start + 1])
      endwhile
      if start >= 0 && (empty(best) || start + 1 < best[2])
        let best = [group, index, start + 1]
      endif
    endfor
  endfor
  return best
endfunction

function! s:IsInText() abort
  return synIDattr(synID(line('.'), col('.'), 1), 'name') =~? 'comment\|string'
endfunction

" An expression for the places that do not count. By default those are comments and strings, unless the jump starts in one.
function! s:Skip() abort
  let rule = get(b:, 'match_skip', '')
  let [kind, pattern] = [rule[:1], string(rule[2:])]
  let name = "synIDattr(synID(line('.'), col('.'), 1), 'name')"
  let before = "strpart(getline('.'), 0, col('.'))"
  let skip = get({'s:': name . ' =~? ' . pattern, 'S:': name . ' !~? ' . pattern,
        \ 'r:': before . ' =~ ' . pattern, 'R:': before . ' !~ ' . pattern}, kind, rule ==# '' ? 's:IsInText()' : rule)
  return eval(skip) ? '0' : skip
endfunction

function! s:Search(words, with_middle, flags, skip) abort
  let middle = a:with_middle && len(a:words) > 2 ? s:Cased(join(a:words[1:-2], '\|')) : ''
  return searchpair(s:Cased(a:words[0]), middle, a:words[-1], 'W' . a:flags, a:skip, 0, s:TIME_LIMIT_MS) > 0
endfunction

function! s:Arrive(view, has_moved) abort
  let target = getcurpos()
  call winrestview(a:view)
  if a:has_moved
    normal! m'
    call cursor(target[1], target[2])
    if &foldopen =~# 'percent\|all'
      normal! zv
    endif
  endif
endfunction

" Goes to the next word of the group, or the previous one, and around at its ends.
function! matchit#next(is_forward) abort
  let [view, word] = [winsaveview(), s:WordAtCursor()]
  if empty(word) || len(word[0]) == 2 && stridx('()[]{}', getline('.')[word[2] - 1]) >= 0 && strlen(word[0][0]) < 3
    silent! normal! %
    return
  endif
  let [group, index, column] = word
  let words = s:Resolve(group, index, column)
  call cursor(0, column)
  let goes_around = index == (a:is_forward ? len(group) - 1 : 0)
  let has_moved = s:Search(words, !goes_around, a:is_forward == goes_around ? 'b' : '', s:Skip())
  if has_moved && mode(1) =~# '^no' && line('.') * v:maxcol + col('.') > view.lnum * v:maxcol + view.col
    call search(s:Cased('\%#\%(' . join(words, '\|') . '\)'), 'ceW', line('.'))
  endif
  call s:Arrive(view, has_moved)
endfunction

" The first and last words of all groups, as one pair.
function! s:AnyPair() abort
  let loose = {group, word -> s:Plain(s:Fill(word, map(s:Captures(group[0]), {_, own -> '\%(' . own . '\)'})))}
  return [0, -1]->map({_, index -> join(map(s:Groups(), {_, group -> loose(group, group[index])}), '\|')})
endfunction

" Goes to the end or the start of the group around the cursor.
function! matchit#outer(is_forward) abort
  let [view, pair, skip, has_moved] = [winsaveview(), s:AnyPair(), s:Skip(), 0]
  for _ in range(v:count1)
    let has_moved = s:Search(pair, 0, a:is_forward ? '' : 'b', skip) || has_moved
  endfor
  call s:Arrive(view, has_moved)
endfunction

" Selects the group around the cursor.
function! matchit#select() abort
  let [view, pair, skip] = [winsaveview(), s:AnyPair(), s:Skip()]
  if !s:Search(pair, 0, 'bc', skip)
    return
  endif
  let start = getpos('.')
  if !s:Search(pair, 0, '', skip)
    return winrestview(view)
  endif
  call search(s:Cased('\%#\%(' . pair[1] . '\)'), 'ceW', line('.'))
  normal! o
  call setpos('.', start)
  normal! o
endfunction
