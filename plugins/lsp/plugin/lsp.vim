" The caller requires the module itself, and so starts anew with it: servers go when a configuration stops asking for them.
function! s:Run(call) abort
  call as_caller('execute', ['lua require("vim.lsp")'])
  call luaeval('require("vim.lsp._usual").command(_A)', a:call.args)
endfunction

function! s:Complete(typed, ...) abort
  return filter(['on', 'off', 'restart'], 'stridx(v:val, a:typed) == 0')
endfunction

call plugin_command('LanguageServers', function('s:Run'), #{
      \ nargs: '?', bar: v:true, complete: function('s:Complete'),
      \ desc: 'Turn the usual language servers on PATH on or off, restart all servers, or list those that run.'})
