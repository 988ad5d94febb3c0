" The start screen: virtual lines in the empty buffer, until the first key. The flag I in 'shortmess' turns it off.

let s:ROWS = [
      \ [['tenon', 'Title']],
      \ [['a Vim-compatible editor, built to host plugins', 'Comment']],
      \ [],
      \ [[':help     ', 'Statement'], ['the manual']],
      \ [[':Plugins  ', 'Statement'], ['what is loaded; reload or unload it']],
      \ [[':Pack     ', 'Statement'], ['install, update and remove plugins']],
      \ [[':q        ', 'Statement'], ['quit']],
      \ ]
let s:WIDTH = 46

" How to use the configurations of other editors, for one who has none for tenon.
function! s:Hints() abort
  let folder = $XDG_CONFIG_HOME ?? $HOME . '/.config'
  let Exists = {files -> indexof(files, {_, file -> filereadable(file)}) >= 0}
  let hints = []
  if Exists([$HOME . '/.vimrc', $HOME . '/.vim/vimrc', folder . '/vim/vimrc'])
    call add(hints, [['tenon --config-from vim   ', 'Statement'], ['uses your vimrc']])
  endif
  if Exists([folder . '/nvim/init.lua', folder . '/nvim/init.vim'])
    call add(hints, [['tenon --config-from nvim  ', 'Statement'], ["uses Neovim's files"]])
  endif
  return empty(hints) || Exists([folder . '/tenon/init.lua', folder . '/tenon/init.vim']) ? [] : [[]] + hints
endfunction

function! defaults#start#show() abort
  let is_blank = bufname() ==# '' && &buftype ==# '' && getline(1, 2) ==# [''] && winnr('$') == 1
  if !is_blank || &shortmess =~# 'I'
    return
  endif
  let text = s:ROWS + s:Hints()
  if winheight(0) < len(text) + 4 || winwidth(0) < s:WIDTH
    return
  endif
  let margin = [[repeat(' ', (winwidth(0) - s:WIDTH) / 2)]]
  let rows = repeat([[]], (winheight(0) - len(text)) / 2 - 1) + map(text, {_, row -> margin + row})
  let s:buffer = bufnr()
  call nvim_buf_set_extmark(0, nvim_create_namespace('defaults.start'), 0, 0, #{virt_lines: rows})
  augroup defaults_start
    autocmd BufLeave,BufReadPre,BufNewFile,InsertEnter,TextChanged,WinNew * call s:Hide()
  augroup END
endfunction

function! s:Hide() abort
  autocmd! defaults_start
  if bufexists(s:buffer)
    call nvim_buf_clear_namespace(s:buffer, nvim_create_namespace('defaults.start'), 0, -1)
  endif
endfunction
