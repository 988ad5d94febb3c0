" Turns the lines of a file in languages/ into :syntax items.

" In a longer buffer, an item is looked for only this far above the screen.
let s:SYNC_LINES = 2000
let s:TODO = 'TODO FIXME XXX'

function! runtime#syntax#define(name, lines) abort
  let s:name = a:name
  execute 'syntax sync minlines=' . s:SYNC_LINES
  execute 'syntax keyword' s:Group('Todo') 'contained' s:TODO
  execute 'syntax match' s:Group('SpecialChar') '/\\./ contained'
  for [key, value] in a:lines
    call s:Define(key, value, split(value))
  endfor
  syntax case match
  let b:current_syntax = a:name
endfunction

function! s:Define(key, value, words) abort
  if a:key ==# 'comment' || a:key ==# 'nested'
    call s:Comment(a:words, a:key ==# 'nested')
  elseif a:key ==# 'string' || a:key ==# 'text'
    let escapes = printf('skip=/\\./ contains=%sSpecialChar,@%sInString', s:name, s:name)
    call s:String(a:words, escapes . (a:key ==# 'string' ? ' end=/$/' : ''))
  elseif a:key ==# 'raw'
    call s:String(a:words, '')
  elseif a:key ==# 'variable'
    call s:Variable(a:value)
  elseif a:key ==# 'match'
    execute 'syntax match' s:Group(a:words[0]) s:Pattern(matchstr(a:value, ' \zs.*'))
  elseif a:key ==# 'region'
    execute 'syntax region' s:Group(a:words[0]) 'start=' . s:Pattern(a:words[1]) 'end=' . s:Pattern(a:words[2])
  elseif a:key ==# 'ignorecase'
    syntax case ignore
  elseif a:key ==# 'syntax'
    execute 'syntax' a:value
  elseif a:key =~# '^\u'
    let group = s:Group(a:key)
    execute empty(a:words) ? '' : 'syntax keyword ' . group . ' ' . a:value
  endif
endfunction

function! s:Group(standard) abort
  execute 'highlight default link' s:name . a:standard a:standard
  return s:name . a:standard
endfunction

function! s:Pattern(pattern) abort
  return "\x01" . a:pattern . "\x01"
endfunction

function! s:Literal(text) abort
  return s:Pattern('\V' . escape(a:text, '\'))
endfunction

function! s:String(ends, rest) abort
  execute 'syntax region' s:Group('String') 'start=' . s:Literal(a:ends[0]) 'end=' . s:Literal(a:ends[-1]) a:rest
endfunction

function! s:Comment(ends, is_nested) abort
  let [group, end] = [s:Group('Comment'), len(a:ends) > 1 ? s:Literal(a:ends[1]) : '/$/']
  let inside = printf('contains=%sTodo,@Spell', s:name) . (a:is_nested ? ',' . s:name . 'NestedComment' : '')
  if a:is_nested
    let group = s:name . 'NestedComment'
    execute 'highlight default link' group s:Group('Comment')
  endif
  execute 'syntax region' group 'start=' . s:Literal(a:ends[0]) 'end=' . end inside
endfunction

function! s:Variable(pattern) abort
  execute 'highlight default link' s:name . 'Variable Identifier'
  execute 'syntax match' s:name . 'Variable' s:Pattern(a:pattern)
  execute 'syntax cluster' s:name . 'InString add=' . s:name . 'Variable'
endfunction
