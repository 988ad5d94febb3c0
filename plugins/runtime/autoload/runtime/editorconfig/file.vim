" Reads one .editorconfig file.

let s:WILDCARDS = {'/**/': '\%(/\|/\.\*/\)', '**': '\.\*', '*': '\[^/]\*', '?': '\[^/]'}
let s:TOKEN = '\\.\|/\*\*/\|\*\*\|\[[^]/]\+\]\|{-\=\d\+\.\.-\=\d\+}\|{[^{},]*}\|.'
let s:MOST_NUMBERS = 1000

function! s:Pattern(glob) abort
  let [pattern, depth] = ['', 0]
  let has_pairs = count(a:glob, '{') == count(a:glob, '}')
  for token in map(matchstrlist([a:glob], s:TOKEN), {_, found -> found.text})
    let bounds = map(matchlist(token, '^{\(-\=\d\+\)\.\.\(-\=\d\+\)}$')[1:2], {_, bound -> str2nr(bound)})
    if has_key(s:WILDCARDS, token)
      let pattern .= s:WILDCARDS[token]
    elseif token =~# '^\[.'
      let pattern .= '\' . substitute(token, '^\[!', '[^', '')
    elseif !empty(bounds) && bounds[0] <= bounds[1]
      let pattern .= '\%(' . join(range(bounds[0], min([bounds[1], bounds[0] + s:MOST_NUMBERS])), '\|') . '\)'
    elseif token ==# '{' && has_pairs
      let [pattern, depth] = [pattern . '\%(', depth + 1]
    elseif token ==# '}' && depth > 0
      let [pattern, depth] = [pattern . '\)', depth - 1]
    elseif token ==# ',' && depth > 0
      let pattern .= '\|'
    else
      let pattern .= escape(token =~# '^\\.' ? token[1:] : token, '\')
    endif
  endfor
  return '\C\V\^' . pattern . '\$'
endfunction

function! s:Matches(glob, name) abort
  try
    return a:name =~# s:Pattern(a:glob =~# '/' ? '/' . trim(a:glob, '/', 1) : '/**/' . a:glob)
  catch /^Vim\%((\a\+)\)\=:E/
    " A section whose name makes no pattern is for no file.
    return v:false
  endtry
endfunction

" What {path} says of {name}, which starts with a slash and goes from the folder of {path}.
function! runtime#editorconfig#file#properties(path, name) abort
  let [properties, is_preamble, applies] = [{}, v:true, v:false]
  for line in map(readfile(a:path), {_, line -> trim(line)})
    let pair = matchlist(tolower(line), '^\([^#;=][^=]\{-}\)\s*=\s*\(.*\)')
    if line =~# '^\[.*\]$'
      let [is_preamble, applies] = [v:false, s:Matches(line[1:-2], a:name)]
    elseif !empty(pair) && (pair[1] ==# 'root' ? is_preamble : applies)
      let properties[pair[1]] = pair[2]
    endif
  endfor
  return properties
endfunction
