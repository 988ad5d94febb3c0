-- Corners of the API and the library that plugins come upon.
local api, Out = vim.api, vim.fn.Out
local function failure(...) return (select(2, pcall(...)):gsub('^.-:%d+: ', ''):gsub('^Vim:', '')) end
local function keys(text) vim.fn.Keys(vim.keycode(text)) end

for _, line in ipairs({ 'split a b', 'write! x', 'argadd a b' }) do
  local parts = api.nvim_parse_cmd(line, {})
  Out({ parts.nargs, parts.args, parts.magic.file })
end
api.nvim_create_user_command('Words', function(call) Out(call.fargs) end, { nargs = '+' })
api.nvim_cmd({ cmd = 'Words', args = { [[a \ \\b\]], [[c\d]] } }, {})
Out({ failure(api.nvim_del_user_command, 'Missing'), failure(api.nvim_buf_get_mark, 0, '!'), api.nvim_del_mark('Z') })
Out(failure(api.nvim_exec_autocmds, 'User', { pattern = 'A', buffer = 0 }))
Out(failure(api.nvim_buf_get_extmarks, 0, 999, 0, -1, {}))
Out(failure(api.nvim_win_set_config, 0, { win = 0 }))

vim.cmd('function! Greet() dict\nreturn self.word\nendfunction')
Out(api.nvim_call_dict_function({ word = 'hello' }, 'Greet', {}))

api.nvim_create_autocmd('BufNew', { once = true, callback = function(event) Out(vim.bo[event.buf].buftype) end })
local scratch = api.nvim_create_buf(false, true)
vim.bo[scratch].modifiable = false
Out(failure(api.nvim_buf_set_lines, scratch, 0, 0, true, { 'a' }))

vim.fn.setline(1, { '1', '2' })
api.nvim_put({ 'a', 'bc' }, 'b4', false, false)
Out(vim.fn.getline(1, '$'))

vim.go.shiftwidth, vim.bo.shiftwidth = 3, 5
api.nvim_set_option_value('shiftwidth', nil, {})
vim.opt.listchars = { tab = '> ' }
vim.opt.listchars:append('eol:$')
vim.o.fillchars = 'stl:#'
Out({ vim.bo.shiftwidth, vim.o.listchars, api.nvim_eval_statusline('a%=b', { maxwidth = 4 }).str })

api.nvim_err_write('in two ')
api.nvim_err_write('parts\n')
Out(vim.v.errmsg)

vim.fn.mkdir('runtime/things', 'p')
vim.opt.runtimepath:append(vim.fn.getcwd() .. '/runtime')
Out(api.nvim_get_runtime_file('things/', true)[1]:match('things.*'))
Out({ select('#', vim.tbl_get({})), vim.list_contains(vim.fn.getcompletion('lua vim.insp', 'cmdline'), 'inspect') })

-- The view stays on its text when lines above it are joined.
vim.fn.setline(1, vim.fn.range(1, 100))
vim.fn.winrestview({ topline = 50, lnum = 60 })
api.nvim_buf_set_text(0, 0, 0, 2, 0, {})
api.nvim_parse_cmd('1;2print', {})
Out({ vim.fn.line('w0'), vim.fn.line('.') })

-- One yank is highlighted at a time, in its own window.
api.nvim_create_autocmd('TextYankPost', { callback = function() vim.hl.on_yank({ timeout = 60000 }) end })
keys('yyjyy')
local yanked = api.nvim_create_namespace('nvim.hlyank')
Out({ #api.nvim_buf_get_extmarks(0, yanked, 0, -1, {}), api.nvim__ns_get(yanked).wins[1] == api.nvim_get_current_win() })

api.nvim_create_autocmd('RecordingLeave', { callback = function() Out({ vim.v.event.regname, vim.v.event.regcontents }) end })
keys('qajkq')

local origin = api.nvim_get_current_win()
vim.keymap.set('n', 'Q', function()
  Out({ failure(api.nvim_win_set_buf, 0, scratch), failure(api.nvim_win_close, origin, true) })
end)
keys('q:Q:quit<CR>')

vim.cmd('sign define Bare text= linehl=Search')
Out(vim.fn.sign_getdefined('Bare'))
vim.fn.writefile({ 'lua << END', 'vim.g.unended = 1' }, 'unended.vim')
vim.cmd.source('unended.vim')
Out(vim.g.unended)

vim.fn.feedkeys('vim.g.debugged = 2\rcont\r', 't')
debug.debug()
Out(vim.g.debugged)

local changes = 0
api.nvim_create_autocmd('DirChanged', { nested = true, callback = function()
  changes = changes + 1
  vim.cmd.lcd('things')
end })
vim.cmd.lcd('runtime')
Out(changes)

vim.cmd('split | terminal sleep 60')
local terminal = api.nvim_get_current_buf()
vim.cmd('quit!')
Out(api.nvim_buf_is_valid(terminal))
