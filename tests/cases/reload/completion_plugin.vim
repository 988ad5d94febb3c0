" Completion loads on first use, and can be reloaded or unloaded, even with its menu open.
call setline(1, 'apple apricot')
call Keys("oplain typing\<Esc>")
call Out([pumvisible(), plugin_info('complete').state])
call Keys("oap\<C-N>\<Esc>")
call Out([getline('.'), plugin_info('complete').state])

inoremap <F2> <Cmd>call Out([pumvisible(), mode(1)])<CR>
call Keys("oap\<C-N>\<F2>\<Cmd>PluginReload complete\<CR>\<F2> apr\<C-N>\<Esc>")
call Out([getline('.'), plugin_info('complete').generation])
call Keys("oap\<C-N>\<Cmd>PluginUnload complete\<CR>\<F2>!\<Esc>")
call Out([getline('.'), exists('*complete')])
try
  call Keys("oap\<C-N>\<Esc>")
catch
  call Out(v:exception =~# 'E117:')
endtry
PluginReload complete
call Keys("oapr\<C-N>\<Esc>")
call Out(getline('.'))

" Any plugin can have a submode: this one doubles digits.
function Double(key)
  if a:key !~# '^\d$'
    let g:mode = mode(1)
    call insert_submode()
    return v:false
  endif
  call insert_replace(line('.'), col('.'), a:key .. a:key)
  return v:true
endfunction
inoremap <F3> <Cmd>call insert_submode(#{on_key: 'Double', name: 'd'})<CR>
call Keys("o\<F3>12x3\<Esc>.")
call Out(g:mode)
call Out(getline(line('.') - 1, '.'))
