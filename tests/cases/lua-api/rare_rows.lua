local Out = vim.fn.Out
local api = vim.api
api.nvim_buf_set_lines(0, 0, -1, true, { 'one', 'two', 'three' })
local function fails(action, ...)
  return not pcall(action, ...)
end

local tick = api.nvim_buf_get_changedtick(0)
api.nvim_del_current_line()
api.nvim_paste('a\nb', false, -1)
Out({ api.nvim_buf_get_lines(0, 0, -1, true), api.nvim_buf_get_changedtick(0) > tick, api.nvim_buf_get_number(0) })

api.nvim_set_var('own', { 1 })
Out(api.nvim_get_var('own'))
api.nvim_del_var('own')
api.nvim_win_set_var(0, 'own', 2)
api.nvim_win_del_var(0, 'own')
vim.t.own = 3
Out(api.nvim_tabpage_get_var(0, 'own'))
api.nvim_tabpage_del_var(0, 'own')
Out({ fails(api.nvim_get_var, 'own'), vim.w.own == nil, vim.t.own == nil })
api.nvim_set_vvar('errmsg', 'set')
Out({ api.nvim_get_vvar('errmsg'), fails(api.nvim_set_vvar, 'count', 1) })

api.nvim_buf_set_keymap(0, 'n', 'zq', 'x', {})
api.nvim_buf_del_keymap(0, 'n', 'zq')
api.nvim_buf_create_user_command(0, 'Own', 'echo', { nargs = 1 })
Out({ vim.fn.maparg('zq'), api.nvim_buf_get_commands(0, {}).Own.nargs })
api.nvim_buf_del_user_command(0, 'Own')
Out(vim.fn.exists(':Own'))

local group = api.nvim_create_augroup('one', {})
api.nvim_create_augroup('two', {})
api.nvim_create_autocmd('User', { group = group, command = 'echo' })
api.nvim_clear_autocmds({ group = group })
Out(#api.nvim_get_autocmds({ group = group }))
api.nvim_del_augroup_by_id(group)
api.nvim_del_augroup_by_name('two')
Out({ vim.fn.exists('#one'), vim.fn.exists('#two') })

vim.cmd('2mark A')
Out(api.nvim_get_mark('A', {}))
Out({ api.nvim_del_mark('A'), api.nvim_get_mark('A', {}) })
Out(api.nvim_command_output('echo 1 + 1'))
vim.cmd('let g:object = {"size": 2} | function g:object.times(n)\nreturn self.size * a:n\nendfunction')
Out(api.nvim_call_dict_function('g:object', 'times', { 4 }))
Out({ api.nvim_get_option_info('ts').name, api.nvim_get_all_options_info().tabstop.default })
Out({ api.nvim__id({ 1, 'a' }), api.nvim_list_uis() })

vim.fn.mkdir('own/lua', 'p')
vim.fn.writefile({}, 'own/lua/found.lua')
vim.opt.runtimepath:prepend(vim.fn.getcwd() .. '/own')
Out({ vim.fs.basename(api.nvim_list_runtime_paths()[1]), #api.nvim__get_runtime({ 'lua/found.lua' }, true, {}) })
api.nvim_set_current_dir('own')
Out(vim.fs.basename(vim.fn.getcwd()))

local first = api.nvim_get_current_win()
vim.o.winborder = 'single'
local float = api.nvim_open_win(0, true, { relative = 'editor', row = 1, col = 1, width = 5, height = 1 })
Out({ api.nvim_win_get_buf(float), api.nvim_win_get_config(float).border[1] })
api.nvim_tabpage_set_win(0, first)
api.nvim_win_hide(float)
Out({ api.nvim_get_current_win() == first, api.nvim_win_is_valid(float) })

local namespace = api.nvim_create_namespace('own')
api.nvim_set_hl(0, 'Own', { fg = '#010203' })
Out(api.nvim_get_hl_by_id(api.nvim_get_hl_id_by_name('Own'), true))
api.nvim_set_hl_ns(namespace)
api.nvim_win_set_hl_ns(0, namespace)
api.nvim_set_hl_ns_fast(namespace)
Out({ api.nvim_get_hl_ns({}) == namespace, api.nvim_get_hl_ns({ winid = first }) == namespace })
api.nvim__ns_set(namespace, { wins = { first } })
Out(api.nvim__ns_get(namespace).wins[1] == first)
api.nvim_buf_set_virtual_text(0, namespace, 0, { { 'note' } }, {})
Out(#api.nvim_buf_get_extmarks(0, namespace, 0, -1, {}))
api.nvim_buf_clear_highlight(0, namespace, 0, -1)
Out(#api.nvim_buf_get_extmarks(0, namespace, 0, -1, {}))

local drawn = false
api.nvim_set_decoration_provider(namespace, {
  on_win = function()
    drawn = true
  end,
})
api.nvim__redraw({ valid = false, flush = true })
Out(drawn)

vim.notify = function(text, level)
  Out({ text, level })
end
api.nvim_notify('note', 2, {})
vim.cmd('messages clear')
api.nvim_out_write('out\n')
pcall(api.nvim_err_write, 'err\n')
pcall(api.nvim_err_writeln, 'line')
Out(vim.split(api.nvim_exec2('messages', { output = true }).output, '\n')[1])

for _, event in ipairs({ 'RecordingEnter', 'RecordingLeave', 'SearchWrapped', 'TabNewEntered' }) do
  api.nvim_create_autocmd(event, {
    callback = function()
      Out(event)
    end,
  })
end
vim.fn.feedkeys('qaG$/t\rq', 'tx')
Out(vim.fn.reg_recorded())
vim.cmd('tabnew')

vim.o.shada, vim.o.shadafile = "'10", 'remembered'
vim.fn.setreg('b', 'kept')
vim.cmd('wshada')
vim.fn.setreg('b', 'lost')
vim.cmd('rshada!')
Out(vim.fn.getreg('b'))
