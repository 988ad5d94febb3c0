" The 'indentexpr' of the bundled languages. languages/README.md explains the rules in b:runtime_indent.

" How far up a bracket or a label is looked for.
let s:REACH = 100
let s:STRING = '"\%(\\.\|[^"\\]\)*"\|''\%(\\.\|[^''\\]\)*'''
let s:PAIR = '[[({][^][(){}]*[])}]'

function! runtime#indent#of(lnum) abort
  let above = prevnonblank(a:lnum - 1)
  if above == 0
    return 0
  endif
  let [line, previous] = [trim(getline(a:lnum)), trim(getline(above))]
  if &comments =~# 'mb:\*' && previous =~# '^/\=\*\%([ */]\|$\)'
    if line =~# '^\*\%([ /]\|$\)' && previous !~# '\*/$'
      return indent(above) + (previous[0] ==# '/')
    elseif previous =~# '^\*.*/$'
      return max([0, indent(above) - 1 - shiftwidth() * s:Is(a:lnum, 'closes')])
    endif
  endif
  if has_key(b:runtime_indent, 'outermost') && (indent(above) > 0 || !s:Is(above, 'opens'))
    return line ==# '' ? indent(above) : -1
  endif
  let wanted = max([0, s:Adjusted(a:lnum, above, s:After(above, a:lnum))])
  " Where indentation is the syntax, only the writer knows where a block ends.
  let is_outdented = line !=# '' && line !~# '^[])}]' && indent(a:lnum) < wanted && !s:Is(above, 'opens')
  return has_key(b:runtime_indent, 'offside') && is_outdented && !s:IsBeingSplit() ? -1 : wanted
endfunction

function! s:IsBeingSplit() abort
  return mode() ==# 'i' && strpart(getline('.'), 0, col('.') - 1) !~# '\S'
endfunction

function! s:Blank(text) abort
  return repeat('_', strdisplaywidth(a:text))
endfunction

" A line without its indent and its comment, and with its strings blanked out.
function! s:Code(lnum) abort
  let code = trim(getline(a:lnum))
  let code = substitute(code, get(b:runtime_indent, 'string', s:STRING), '\=s:Blank(submatch(0))', 'g')
  let leader = matchstr(&commentstring, '^\S\+\ze \=%s$')
  return leader ==# '' ? code : substitute(code, '\%(^\|\s\+\)\V' . leader . '\.\*', '', '')
endfunction

function! s:Is(lnum, rule) abort
  return has_key(b:runtime_indent, a:rule) && s:Code(a:lnum) =~# b:runtime_indent[a:rule]
endfunction

function! s:WithoutPairs(code) abort
  let code = a:code
  while code =~# s:PAIR
    let code = substitute(code, s:PAIR, '\=s:Blank(submatch(0))', 'g')
  endwhile
  return code
endfunction

" The nearest line above that is indented by at most {width}.
function! s:Outer(lnum, width) abort
  let [lnum, limit] = [prevnonblank(a:lnum - 1), a:lnum - s:REACH]
  while lnum > 0 && indent(lnum) > a:width
    let lnum = lnum > limit ? prevnonblank(lnum - 1) : 0
  endwhile
  return lnum
endfunction

" The line that opens the brackets which this one closes.
function! s:Opener(lnum) abort
  if !has_key(b:runtime_indent, 'brackets')
    return a:lnum
  endif
  let [lnum, code] = [a:lnum, s:WithoutPairs(s:Code(a:lnum))]
  if code =~# '^[])}]'
    let lnum = s:Outer(lnum, indent(lnum))
    return indent(lnum) == indent(a:lnum) ? lnum : a:lnum
  endif
  while code =~# '[])}]' && lnum > max([1, a:lnum - s:REACH])
    let lnum -= 1
    let code = s:WithoutPairs(substitute(s:Code(lnum), '[^][(){}]', '', 'g') . code)
  endwhile
  return code =~# '[])}]' ? a:lnum : lnum
endfunction

function! s:Continues(lnum) abort
  let above = prevnonblank(a:lnum - 1)
  return above > 0 && (s:Is(a:lnum, 'follows') || s:Is(above, 'unfinished') && s:Code(a:lnum) !~# '^{')
endfunction

" The indent that the line {above} asks of the next one.
function! s:After(above, lnum) abort
  let [rules, first] = [b:runtime_indent, s:Opener(a:above)]
  let lead = has_key(rules, 'item') ? len(matchstr(s:Code(first), rules.item)) : 0
  if s:Is(a:above, 'opens') || s:Is(a:above, 'label')
    return indent(first) + lead + shiftwidth()
  endif
  let unclosed = has_key(rules, 'brackets') ? matchend(s:WithoutPairs(s:Code(a:above)), '.*[[({]') : -1
  if unclosed > 0
    return indent(a:above) + unclosed
  endif
  while s:Continues(first) && first > a:above - s:REACH
    let first = s:Opener(prevnonblank(first - 1))
  endwhile
  let leaves = s:Is(first, 'leaves') && !(has_key(rules, 'offside') && s:Is(a:lnum, 'closes'))
  return indent(first) + lead + shiftwidth() * (s:Continues(a:lnum) ? 1 : -leaves)
endfunction

" What the line's own start makes of the indent {width}.
function! s:Adjusted(lnum, above, width) abort
  let rules = b:runtime_indent
  if has_key(rules, 'item') && s:Is(a:lnum, 'item') && !s:Is(a:above, 'opens')
    let outer = s:Outer(a:lnum, a:width - 1)
    return s:Is(outer, 'item') ? indent(outer) : a:width
  endif
  let [is_label, closes] = [s:Is(a:lnum, 'label'), s:Is(a:lnum, 'closes')]
  let follows_label = (is_label || closes) && has_key(rules, 'label') && s:IsUnderLabel(a:lnum, a:width, is_label)
  return a:width - shiftwidth() * (closes + follows_label)
endfunction

" The braces after a label close themselves, and not the `switch`.
function! s:IsUnderLabel(lnum, width, is_label) abort
  let outer = s:Outer(a:lnum, a:width - 1)
  return s:Is(outer, 'label') && (a:is_label || !s:Is(outer, 'opens'))
endfunction
