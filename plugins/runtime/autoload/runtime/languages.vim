" Comments, indentation, keyword pairs and highlighting for common languages.

let s:C_COMMENTS = 's1:/*,mb:*,ex:*/,:///,://!,://'
let s:SLASHES = #{commentstring: '// %s', comments: s:C_COMMENTS}
let s:C = #{commentstring: '// %s', comments: 'sO:* -,mO:*  ,exO:*/,s1:/*,mb:*,ex:*/,:///,://'}
let s:HASH = #{commentstring: '# %s', comments: 'b:#'}

" The rules of indent.vim. Most are patterns for a line without its strings and its comment:
"   opens, leaves        the next line goes in, or back
"   closes               the line goes back itself
"   unfinished, follows  the statement goes on in the next line, or comes from the one before
"   label                a case of a `switch`
"   item                 what starts an entry of a list
"   string               what is blanked out, if not all quoted text
" With `brackets`, those pair up across lines; with `offside`, indentation is the syntax. `keys` joins 'indentkeys'.
let s:BRACKETS = #{brackets: 1, opens: '[[{(]$', closes: '^[]})]', keys: '0},0),0]'}
let s:CHAINS = extend(#{follows: '^\%(\.\h\|\.$\|&&\|||\s\|?\s\)', keys: '0},0),0],0.'}, s:BRACKETS, 'keep')
let s:RUST = extend(#{string: '"\%(\\.\|[^"\\]\)*"\|''\\\=.''', unfinished: '[=\\]$'}, s:CHAINS)
let s:SCRIPT = extend(#{
      \ label: '^\%(case\>.*\|default\):\%( {\)\=$', keys: '0},0),0],0.,0{,<:>',
      \ unfinished: '^\%(} \)\=\%(\%(else \)\=if\|for\|while\)\s*(.*)$\|\<else$\|=>\=$'}, s:CHAINS, 'keep')
let s:GO = extend(#{opens: '[[{(]$\|^\%(case\>.*\|default\):$', closes: '^\%([]})]\|case\>\|default:\)',
      \ keys: '0},0),0],<:>'}, s:BRACKETS, 'keep')

" Keys such as `0=fin` take back what `0=fi` did to a longer word.
let s:LANGUAGES = {
      \ 'c': [s:C, #{cindent: 1}, 4],
      \ 'cpp': [s:C, #{cindent: 1}, 4],
      \ 'css': [#{commentstring: '/* %s */', comments: 's1:/*,mb:*,ex:*/'}, s:BRACKETS, 2],
      \ 'go': [s:SLASHES, s:GO, 0],
      \ 'html': [#{commentstring: '<!-- %s -->', comments: ''}, #{string: '="[^"]*"',
      \   opens: '<\%(area\|base\|br\|hr\|img\|input\|link\|meta\)\@!\a[^>]*/\@<!>$', closes: '^</', keys: '0=</'}, 2],
      \ 'javascript': [s:SLASHES, s:SCRIPT, 2],
      \ 'json': [#{commentstring: '', comments: ''}, s:BRACKETS, 2],
      \ 'lua': [#{commentstring: '-- %s', comments: ':---,:--'}, #{
      \   opens: '\%([{(]\|\<\%(do\|then\|else\|repeat\)\|\<function\>[^()]*([^()]*)\)$',
      \   closes: '^\%([})]\|\%(end\|else\|elseif\|until\)\>\)', follows: '^\%(and\|or\|\.\.\)\s',
      \   keys: '0},0),0=end,0=else,0=until,0=end_,0=endi,0=endp,0=ends'}, 2],
      \ 'markdown': [#{commentstring: '<!-- %s -->', comments: 'fb:*,fb:-,fb:+,n:>'}, {}, 2],
      \ 'python': [s:HASH, #{brackets: 1, offside: 1, unfinished: '\\$',
      \   opens: '[[{(:]$', closes: '^\%([]})]\|\%(else\|elif\|except\|finally\)\>.*:$\)', keys: '0},0),0],<:>',
      \   leaves: '^\%(return\|pass\|break\|continue\|raise\)\>'}, 4],
      \ 'ruby': [s:HASH, #{
      \   opens: '^\%(class\|module\|def\|if\|unless\|while\|until\|for\|case\|begin\|else\|elsif\|when\|rescue\|ensure\)\>'
      \     . '\%(.*\<end$\)\@!\|\%([[{(]\|\<do\)\%( *|[^|]*|\)\=$',
      \   closes: '^\%([]})]\|\%(end\|else\|elsif\|when\|rescue\|ensure\)\>\)',
      \   keys: '0},0),0],0=end,0=else,0=elsif,0=when,0=rescue,0=ensure'}, 2],
      \ 'rust': [s:SLASHES, s:RUST, 4],
      \ 'sh': [s:HASH, #{
      \   opens: '\%([{(]\|\%(^\|; *\)\%(do\|then\|else\)\|^case\>.*\<in\|^[^() ][^()]*)\)$',
      \   closes: '^\%([})]\|\%(fi\|done\|else\|elif\|esac\)\>\)', leaves: '^\%([^()]*)\)\@!.*;;$',
      \   unfinished: '\%(\\\|&&\||\)$', keys: '0},0=fi,0=done,0=else,0=elif,0=esac,0=fie,0=fil,0=fin,0=fir,0=fix'}, 2],
      \ 'toml': [s:HASH, s:BRACKETS, 2],
      \ 'typescript': [s:SLASHES, s:SCRIPT, 2],
      \ 'vim': [#{commentstring: '" %s', comments: ':"'}, #{
      \   opens: '^\%(export \+\)\=\%(if\|else\%[if]\|for\|while\|try\|catch\|finally\|def\|fu\%[nction]\)\>(\@!\%(.*| *end\)\@!',
      \   closes: '^\%(end\%(if\|for\|while\|try\|def\|f\%[unction]\)\|else\%[if]\|catch\|finally\)\>',
      \   keys: '0=endif,0=endfor,0=endwhile,0=endtry,0=enddef,0=endfu,0=else,0=catch,0=finally'}, 2],
      \ 'yaml': [s:HASH, #{offside: 1, opens: '\%([[{:]\|\s[|>][-+]\=\)$', closes: '^[]}]', item: '^-\%( \+\|$\)',
      \   unfinished: '\\$', keys: '0},0],0-'}, 2],
      \ }

" The keywords that belong together, for plugins that extend `%`. They read `b:match_words`.
let s:DIRECTIVES = ['^\s*#\s*if\%(n\=def\)\=\>:^\s*#\s*el\%(if\|se\)\>:^\s*#\s*endif\>']
let s:PAIRS = {
      \ 'c': s:DIRECTIVES,
      \ 'cpp': s:DIRECTIVES,
      \ 'html': ['<!--:-->', '<\@<=\(\a[-[:alnum:]]*\)\%(\s[^>]*\)\=\%(/\@<!>\|$\):<\@<=/\1>'],
      \ 'lua': ['\<\%(function\|if\|do\)\>:\<else\%(if\)\=\>:\<end\>', '\<repeat\>:\<until\>'],
      \ 'ruby': ['\%(^\s*\|=\s*\)\@<=\%(class\|module\|def\|if\|unless\|while\|until\|for\|case\|begin\)\>\|\<do\>'
      \   . ':\<\%(else\|elsif\|when\|rescue\|ensure\)\>:\.\@<!\<end\>'],
      \ 'sh': ['\<if\>:\<el\%(if\|se\)\>:\<fi\>', '\<\%(for\|while\|until\|select\)\>:\<done\>', '\<case\>:\<esac\>'],
      \ 'vim': ['\<if\>:\<else\%[if]\>:\<endif\>', '\<for\>:\<endfor\>', '\<while\>:\<endwhile\>',
      \   '\<try\>:\<\%(catch\|finally\)\>:\<endtry\>', '\<fu\%[nction]\>(\@!:\<endf\%[unction]\>', '\<def\>:\<enddef\>'],
      \ }
let s:WITHOUT_GRAMMAR = ['ruby']
let s:ALIASES = #{bash: 'sh', javascriptreact: 'javascript', jsonc: 'json', typescriptreact: 'typescript'}

" Vim and Neovim leave the width of an indent to the user, except where a language's own style guide sets it.
let s:STYLED = #{markdown: 4, python: 4, ruby: 2, rust: 4, yaml: 2}

function! s:Language(filetype) abort
  return get(s:LANGUAGES, get(s:ALIASES, a:filetype, a:filetype), [])
endfunction

" All three parts, as tenon's own profile has them. A user who has set 'shiftwidth' or 'tabstop' keeps that.
function! runtime#languages#apply(filetype) abort
  call s:Colour(a:filetype, get(g:, 'defaults_highlight', 1))
  let language = s:Language(a:filetype)
  if empty(language)
    return
  endif
  call s:Comments(a:filetype)
  if language[2] > 0 && &shiftwidth == 8 && &tabstop == 8
    let &l:shiftwidth = language[2]
    setlocal expandtab softtabstop=-1
  endif
  call runtime#languages#indent(a:filetype)
endfunction

function! runtime#languages#settings(filetype) abort
  if empty(s:Language(a:filetype))
    return
  endif
  call s:Comments(a:filetype)
  if has_key(s:STYLED, a:filetype) && get(g:, a:filetype . '_recommended_style', 1)
    let [&l:shiftwidth, &l:softtabstop, &l:expandtab] = [s:STYLED[a:filetype], s:STYLED[a:filetype], 1]
  endif
  if a:filetype ==# 'lua' && has('nvim')
    lua pcall(vim.treesitter.start)
  endif
endfunction

function! s:Comments(filetype) abort
  let comments = s:Language(a:filetype)[0]
  let [&l:commentstring, &l:comments] = [comments.commentstring, comments.comments]
  if a:filetype !=# 'markdown'
    setlocal formatoptions-=t formatoptions+=croql
  endif
  let pairs = get(s:PAIRS, get(s:ALIASES, a:filetype, a:filetype), [])
  if !empty(pairs)
    let b:match_words = join(pairs, ',')
  endif
endfunction

function! runtime#languages#indent(filetype) abort
  let rules = get(s:Language(a:filetype), 1, {})
  if has_key(rules, 'cindent')
    setlocal cindent indentexpr=
  elseif !empty(rules)
    let b:runtime_indent = rules
    let &l:indentkeys = 'o,O,!^F,' . rules.keys
    setlocal indentexpr=runtime#indent#of(v:lnum)
  endif
endfunction

function! runtime#languages#colour(filetype) abort
  call s:Colour(a:filetype, exists('g:syntax_on'))
endfunction

" The first screen does not wait for the grammars to load.
function! s:Colour(filetype, is_wanted) abort
  let has_grammar = !empty(s:Language(a:filetype)) && index(s:WITHOUT_GRAMMAR, a:filetype) < 0
  if a:is_wanted && has_grammar || exists('b:highlight_language')
    call timer_start(0, function('s:Highlight', [bufnr(), a:is_wanted && has_grammar]))
  endif
endfunction

function! s:Highlight(buffer, is_wanted, timer) abort
  if bufloaded(a:buffer) && !getbufvar(a:buffer, 'ts_highlight')
    let is_wanted = a:is_wanted && empty(getbufvar(a:buffer, 'current_syntax'))
    call nvim_buf_call(a:buffer, {-> execute('Highlight ' . (is_wanted ? 'on' : 'off'), '')})
  endif
endfunction
