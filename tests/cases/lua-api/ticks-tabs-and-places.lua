-- Events that follow an undo, a new tab page and a command line; errors in Lua that does not compile; :verbose.
local api, Out = vim.api, vim.fn.Out

local ticks = {}
api.nvim_buf_set_lines(0, 0, -1, true, { 'one' })
api.nvim_buf_attach(0, false, {
  on_changedtick = function(event, _, tick)
    ticks[#ticks + 1] = { event, tick == vim.b.changedtick }
  end,
})
vim.cmd('silent undo')
Out(ticks)

vim.cmd('let g:entered = 0 | autocmd TabNewEntered * let g:entered += 1')
vim.cmd('tab split | split | wincmd T')
Out(vim.g.entered)

vim.cmd('autocmd CmdlineLeave * let v:event.abort = getcmdline() =~ "two"')
api.nvim_feedkeys(':let g:one = 1\r:let g:two = 2\r', 'tx', false)
Out({ vim.fn.exists('g:one'), vim.fn.exists('g:two') })

for _, command in ipairs({ 'lua ()', 'luado ()' }) do
  Out(select(2, pcall(api.nvim_command, command)):match('(E%d+):'))
end
Out(vim.fn.execute('lua ="five", 5'))
api.nvim_exec2('let g:reached = 1\nfinish\nlet g:reached = 2', {})
Out(vim.g.reached)

api.nvim_get_hl_id_by_name('OnlyNamed')
Out(api.nvim_get_hl(0, {}).OnlyNamed == nil)
Out(api.nvim_eval_statusline('a%=b', { fillchar = '~', use_statuscol_lnum = 1, maxwidth = 5 }).str)

vim.o.verbose = 1
vim.o.textwidth = 33
vim.o.verbose = 0
Out(vim.fn.execute('verbose set textwidth?'):match('line %d+'))

Out(vim.fn.json_encode({ 1, { a = '\27' } }))
Out(vim.fn.json_decode({ '[1,', '2]' }))
Out({ (pcall(vim.fn.json_decode, ' ')), (pcall(vim.fn.json_encode, math.huge)) })
