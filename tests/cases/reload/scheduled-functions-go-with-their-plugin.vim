" What a plugin has scheduled is taken back with it, and what others scheduled before, between and after still runs.
lua _G.ran = {}
for name in ['one', 'two']
  call Plugin(name . '/lua/' . name . '.lua', ['return function(word)',
        \ 'vim.schedule(function() table.insert(ran, word) if word == "unload" then vim.cmd("PluginUnload two") end end)', 'end'])
  call Plugin(name . '/plugin/' . name . '.lua', [printf('local later = require("%s")', name),
        \ printf('vim.api.nvim_create_user_command("%s", function(call) later(call.args) end, { nargs = 1 })', toupper(name))])
  execute 'packadd' name
endfor
ONE a
TWO b
TWO c
ONE d
lua vim.schedule(function() table.insert(ran, 'user') end)
ONE e
PluginUnload one
call Until({-> luaeval('#ran') == 3})
call Out(luaeval('ran'))

packadd one
ONE unload
TWO f
ONE g
call Until({-> luaeval('#ran') == 5})
call Out(luaeval('ran'))
