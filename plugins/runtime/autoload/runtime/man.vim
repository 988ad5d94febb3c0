" :Man shows a page of the system's manual. In it K and CTRL-] follow a name, and q closes the window.

let s:REFERENCE = '[[:alnum:]_.:+@-]\+\%((\d\w*)\)\='
let s:WIDEST = 100

function! s:Complain(message) abort
  echohl ErrorMsg | echomsg a:message | echohl None
endfunction

" {words} is [name], [section, name] or ['name(section)']; with none, the name is that at the cursor.
function! runtime#man#show(modifiers, section, words) abort
  let words = empty(a:words) ? [s:NameAtCursor()] : a:words
  let words = (a:section > 0 ? [string(a:section)] : []) + reverse(split(words[-1], '[()]') + words[:-2])
  if empty(words) || !executable('man')
    return s:Complain(empty(words) ? 'E471: Argument required' : 'The program man is not installed')
  endif
  let width = min([winwidth(0) - 1, s:WIDEST])
  let lines = systemlist(['env', 'MANPAGER=cat', 'MANWIDTH=' . width, 'man', '--'] + words)
  if v:shell_error
    return s:Complain('No manual entry for ' . join(words))
  endif
  " Bold and underlined letters may be written with backspaces, or with escape sequences.
  call s:Open(a:modifiers, 'man://' . join(words, '/'), map(lines, {_, line -> substitute(line, '.\b\|\e\[[0-9;]*m', '', 'g')}))
endfunction

function! s:NameAtCursor() abort
  let names = matchstrlist([getline('.')], s:REFERENCE)
  return trim(get(filter(names, {_, name -> name.byteidx + len(name.text) >= col('.')}), 0, #{text: ''}).text, '.:', 2)
endfunction

function! s:Open(modifiers, name, lines) abort
  let buffer = bufadd(a:name)
  call setbufvar(buffer, '&buftype', 'nofile')
  call setbufvar(buffer, '&swapfile', 0)
  let command = &filetype ==# 'man' && a:modifiers ==# '' ? 'buffer' : 'sbuffer'
  execute 'silent' a:modifiers command buffer
  setlocal bufhidden=hide modifiable noreadonly nolist nonumber norelativenumber nospell tabstop=8
  silent keepjumps %delete _
  call setline(1, a:lines)
  setlocal nomodifiable nomodified readonly filetype=man
  nnoremap <buffer> K <Cmd>Man<CR>
  nnoremap <buffer> <C-]> <Cmd>Man<CR>
  nnoremap <buffer> <nowait> q <Cmd>quit<CR>
  if !exists('b:current_syntax')
    syntax match manHeading /^\S.*/
    syntax match manOption /\s\zs--\=\w[[:alnum:]-]*/
    syntax match manReference /[[:alnum:]_.:+@-]\+(\d\w*)/
    highlight default link manHeading Title
    highlight default link manOption Constant
    highlight default link manReference Identifier
  endif
endfunction
