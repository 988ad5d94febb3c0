" This runs after the init file and the plugins, which may have other uses for these keys.

call defaults#vim#join()

if !exists('g:patternjump_no_default_key_mappings') && !exists('g:loaded_patternjump')
  if empty(maparg('<M-l>', 'n'))
    nnoremap <M-l> <Cmd>call patternjump#forward('n')<CR>
  endif
  if empty(maparg('<M-h>', 'n'))
    nnoremap <M-h> <Cmd>call patternjump#backward('n')<CR>
  endif
endif
