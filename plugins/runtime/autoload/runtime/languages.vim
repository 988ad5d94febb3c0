" Comments, indentation, keyword pairs and colour for common languages, from the files that languages/README.md explains.

let s:FOLDER = expand('<sfile>:p:h:h:h') . '/languages/'
let s:ALIASES = #{
      \ bash: 'sh', bzl: 'python', cfg: 'dosini', desktop: 'dosini', editorconfig: 'dosini', env: 'sh',
      \ gitattributes: 'gitignore', gowork: 'gomod', javascriptreact: 'javascript', jproperties: 'conf', json5: 'jsonc',
      \ jsonl: 'json', less: 'scss', mysql: 'sql', nasm: 'asm', objcpp: 'objc', plaintex: 'tex', sshconfig: 'conf',
      \ svelte: 'vue', svg: 'xml', systemd: 'dosini', terraform: 'hcl', tf: 'hcl', typescript: 'javascript',
      \ typescriptreact: 'javascript', xsd: 'xml', xslt: 'xml', zsh: 'sh',
      \ }
let s:known = {}

" The [key, value] of each line.
function! s:Read(name) abort
  let lines = []
  for line in readfile(s:FOLDER . a:name . '.txt')
    let key = matchstr(line, '^\S*')
    let value = line[len(key) + 1 :]
    call extend(lines, key ==# 'like' ? s:Read(value) : key ==# '#' ? [] : [[key, value]])
  endfor
  return lines
endfunction

function! s:Lines(filetype) abort
  let name = matchstr(a:filetype, '^\a\w*')
  let name = get(s:ALIASES, name, name)
  if !has_key(s:known, name)
    let s:known[name] = filereadable(s:FOLDER . name . '.txt') ? s:Read(name) : []
  endif
  return s:known[name]
endfunction

function! s:Values(filetype, keys) abort
  return map(filter(copy(s:Lines(a:filetype)), 'index(a:keys, v:val[0]) >= 0'), 'v:val[1]')
endfunction

function! s:Last(filetype, key, default) abort
  return get(s:Values(a:filetype, [a:key]), -1, a:default)
endfunction

function! runtime#languages#has(filetype) abort
  return !empty(s:Lines(a:filetype))
endfunction

" All three parts, as tenon's own profile has them. A user who has set 'shiftwidth' or 'tabstop' keeps that.
function! runtime#languages#apply(filetype) abort
  call s:Colour(a:filetype, get(g:, 'defaults_highlight', 1))
  call s:Undo()
  let width = str2nr(s:Last(a:filetype, 'width', '0'))
  if width > 0 && &shiftwidth == 8 && &tabstop == 8
    call s:Set('expandtab softtabstop=-1 shiftwidth=' . width)
  endif
  call s:Settings(a:filetype)
  call runtime#languages#indent(a:filetype)
endfunction

" Vim and Neovim leave the width of an indent to the user, except where a language's own style guide sets it.
function! runtime#languages#settings(filetype) abort
  call s:Undo()
  call s:Settings(a:filetype)
  let width = str2nr(s:Last(a:filetype, 'style', '0'))
  if width > 0 && get(g:, a:filetype . '_recommended_style', 1)
    call s:Set(printf('expandtab softtabstop=%d shiftwidth=%d', width, width))
  endif
  if a:filetype ==# 'lua' && has('nvim')
    lua pcall(vim.treesitter.start)
  endif
endfunction

" As :setlocal, but s:Undo() takes it back.
function! s:Set(arguments) abort
  let b:runtime_options = get(b:, 'runtime_options', {})
  for argument in split(a:arguments, '\\\@<! ')
    let name = matchstr(argument, '^\%(no\)\=\zs\a\+')
    let before = get(b:runtime_options, name, [eval('&l:' . name)])[0]
    execute 'setlocal' argument
    let b:runtime_options[name] = [before, eval('&l:' . name)]
  endfor
endfunction

function! s:SetText(name, text) abort
  call s:Set(a:name . '=' . escape(a:text, ' \|"'))
endfunction

" What the user has changed since then stays.
function! s:Undo() abort
  for [name, values] in items(get(b:, 'runtime_options', {}))
    if eval('&l:' . name) ==# values[1]
      execute 'let &l:' . name '= values[0]'
    endif
  endfor
  unlet! b:runtime_options
endfunction

function! s:Settings(filetype) abort
  for comment in s:Values(a:filetype, ['comment', 'nested'])[:0]
    let [open; close] = split(comment)
    call s:SetText('commentstring', join([open, '%s'] + close))
    call s:SetText('comments', open ==# '/*' ? 's1:/*,mb:*,ex:*/' : !empty(close) ? '' : open ==# '#' ? 'b:#' : ':' . open)
    if empty(s:Values(a:filetype, ['prose']))
      call s:Set('formatoptions-=t formatoptions+=croql')
    endif
  endfor
  for arguments in s:Values(a:filetype, ['set'])
    call s:Set(arguments)
  endfor
  let pairs = s:Values(a:filetype, ['pair'])
  if !empty(pairs)
    let b:match_words = join(pairs, ',')
  endif
endfunction

function! runtime#languages#indent(filetype) abort
  let rules = {}
  for rule in s:Values(a:filetype, ['indent'])
    let rules[matchstr(rule, '^\S*')] = matchstr(rule, ' \zs.*')
  endfor
  if has_key(rules, 'cindent')
    call s:Set('cindent indentexpr=')
  elseif !empty(rules)
    let b:runtime_indent = rules
    call s:SetText('indentkeys', 'o,O,!^F' . (has_key(rules, 'keys') ? ',' . rules.keys : ''))
    call s:Set('indentexpr=runtime#indent#of(v:lnum)')
  endif
endfunction

function! runtime#languages#colour(filetype) abort
  call s:Colour(a:filetype, exists('g:syntax_on') && &syntax !=# 'OFF')
endfunction

" The first screen does not wait for colour, and a syntax file that loads meanwhile takes precedence.
function! s:Colour(filetype, is_wanted) abort
  let is_plain = a:filetype ==# 'text' || &buftype !~# '^\%(help\)\=$' && !runtime#languages#has(a:filetype)
  if a:is_wanted && !is_plain || exists('b:highlight_language') || exists('b:runtime_syntax')
    call timer_start(0, function('s:ColourBuffer', [bufnr(), a:is_wanted && !is_plain]))
  endif
endfunction

function! s:ColourBuffer(buffer, is_wanted, timer) abort
  if bufloaded(a:buffer)
    call nvim_buf_call(a:buffer, function('s:ColourNow', [a:is_wanted]))
  endif
endfunction

function! s:ColourNow(is_wanted) abort
  if exists('b:runtime_syntax') && remove(b:, 'runtime_syntax') ==# get(b:, 'current_syntax', '')
    syntax clear
  endif
  let [name, grammar] = [matchstr(&filetype, '^\w*'), s:Last(&filetype, 'grammar', 'none')]
  let grammar = grammar ==# '' ? name : grammar
  if exists('b:highlight_language') && (b:highlight_language !=# grammar || !a:is_wanted || exists('b:current_syntax'))
    Highlight off
  endif
  if !a:is_wanted || exists('b:ts_highlight') || exists('b:current_syntax')
    return
  elseif grammar !=# 'none'
    execute 'Highlight' grammar
  elseif runtime#languages#has(name)
    call runtime#syntax#define(name, s:Lines(name))
  elseif !exists('g:syntax_on') && name !=# ''
    execute 'runtime! syntax/' . name . '.vim'
  endif
  if exists('b:current_syntax')
    let b:runtime_syntax = b:current_syntax
  endif
endfunction
