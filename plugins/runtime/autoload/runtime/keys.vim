" What the longer default mappings of the nvim profile do.

function! s:Selection() abort
  return getregion(getpos('v'), getpos('.'), #{type: mode()})
endfunction

" The keys that search for the selected text.
function! runtime#keys#search(is_forward) abort
  let @/ = '\V' . join(map(s:Selection(), {_, line -> escape(line, '\')}), '\n')
  call histadd('search', @/)
  " From the far end, a backward search would first find the selection itself.
  let starts_here = line('.') < line('v') || line('.') == line('v') && col('.') <= col('v')
  let direction = "\<Cmd>let v:searchforward = " . a:is_forward . "\<CR>"
  return (a:is_forward || starts_here ? '' : 'o') . "\<Esc>" . direction . v:count1 . 'n'
endfunction

" The keys that run a register on each line of a linewise selection.
function! runtime#keys#macro(is_last_recorded) abort
  if mode() !=# 'V'
    return a:is_last_recorded ? 'Q' : '@'
  endif
  return ':normal! @' . (a:is_last_recorded ? reg_recorded() : getcharstr()) . "\<CR>"
endfunction

function! runtime#keys#open() abort
  let target = mode() ==# 'n' ? expand('<cfile>') : join(map(s:Selection(), {_, line -> trim(line)}), '')
  let problem = luaeval('select(2, vim.ui.open(_A))', target)
  if type(problem) == v:t_string
    call nvim_err_writeln(problem)
  endif
endfunction

" An operator, so that `.` repeats it.
function! runtime#keys#blank_lines(offset) abort
  let &operatorfunc = {_ -> append(line('.') + a:offset, repeat([''], v:count1))}
  return 'g@l'
endfunction

" A count says how far to step in a list, or which entry to go to in place of its first or last.
let s:BY_NUMBER = #{crewind: 'cc', clast: 'cc', lrewind: 'll', llast: 'll', rewind: 'argument', last: 'argument',
      \ tlast: 'trewind', brewind: 'buffer', blast: 'buffer'}

function! runtime#keys#step(command) abort
  try
    execute v:count ? v:count . get(s:BY_NUMBER, a:command, a:command) : a:command
  catch /^Vim(/
    call nvim_err_writeln(substitute(v:exception, '^Vim([^)]*):', '', ''))
  endtry
endfunction

function! runtime#keys#snippet(direction) abort
  if luaeval('package.loaded["vim.snippet"] ~= nil and vim.snippet.active({ direction = _A })', a:direction)
    return "\<Cmd>lua vim.snippet.jump(" . a:direction . ")\<CR>"
  endif
  return a:direction > 0 ? "\<Tab>" : "\<S-Tab>"
endfunction
