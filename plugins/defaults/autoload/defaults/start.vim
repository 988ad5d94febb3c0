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

function! defaults#start#show() abort
  let is_blank = bufname() ==# '' && &buftype ==# '' && getline(1, 2) ==# [''] && winnr('$') == 1
  if !is_blank || &shortmess =~# 'I' || winheight(0) < len(s:ROWS) + 4 || winwidth(0) < s:WIDTH
    return
  endif
  let margin = [[repeat(' ', (winwidth(0) - s:WIDTH) / 2)]]
  let rows = repeat([[]], (winheight(0) - len(s:ROWS)) / 2 - 1) + map(copy(s:ROWS), {_, row -> margin + row})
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
