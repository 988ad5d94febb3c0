-- Where an error says that it arose, and the edges of some small functions.
local api, Out = vim.api, vim.fn.Out

local function failure(code)
  return select(2, pcall(loadstring(code, '=mine')))
end
local function first_line(command)
  return (select(2, pcall(vim.fn.execute, command)):match('E%d+[^\n]*'))
end

Out(failure('\nvim.api.nvim_buf_line_count(99)'))
Out(failure('vim.api.nvim_buf_get_lines(0, 0, 5, 0)'))
Out(select(2, pcall(api.nvim_buf_line_count, 99)))
Out(failure('vim.base64.decode("A")'):match('Invalid input') ~= nil)
Out(failure('vim.tbl_add_reverse_lookup({ one = 1, "taken" })'):match('existing value') ~= nil)
Out(failure('local _ = vim.wo[0][7].list'):match('only bufnr=0') ~= nil)
Out(first_line('lua error({})'))
Out(first_line('lua error(setmetatable({}, { __tostring = function() return "mine" end }))'))
Out(first_line('call luaeval("1 +")'):match('^E5107: Error loading lua %[string "luaeval%(%)"%]'))
Out(first_line('luado return nothing.here'))
Out(select(2, pcall(vim.fn.execute, 'lua error("x")')):match('stack traceback:.-main chunk'))

Out(vim.fn.execute([[lua print('a\0b')]]))
Out({ api.nvim_strwidth('☺️'), api.nvim_strwidth('👩‍🚀') })
Out(vim.deprecate('far()', nil, '0.99') or false)
Out(vim.fn.wait(0, 'v:false'))
vim.cmd('silent! let g:waited = wait(10, "no_such_variable")')
Out(vim.g.waited)

vim.fn.mkdir('site/autoload', 'p')
vim.fn.writefile({ 'let later#value = 7' }, 'site/autoload/later.vim')
vim.opt.runtimepath:append(vim.fs.abspath('site'))
Out(vim.g['later#value'])

for _, folder in ipairs({ 'start/one/lua', 'pack/all/start/two/after/lua' }) do
  local name = folder:match('start/(%a+)')
  vim.fn.mkdir('packs/' .. folder, 'p')
  vim.fn.writefile({ 'return ...' }, ('packs/%s/%s.lua'):format(folder, name))
  vim.o.packpath = vim.fs.abspath('packs')
  Out(require(name))
end

vim.cmd('tcd site')
Out({ vim.fn.haslocaldir(), vim.fn.haslocaldir(-1, 0), vim.fn.haslocaldir(-1, -1) })
Out(first_line('call getcwd("x")'))
vim.cmd('cd ..')
Out(select(2, pcall(vim.fn.system, { 'no-such-program' })))
vim.fn.setqflist({}, ' ', 'a title')
Out(vim.fn.getqflist({ title = 1 }).title)

local heard = {}
api.nvim_buf_set_lines(0, 0, -1, true, { 'one', 'two' })
api.nvim_buf_attach(0, false, {
  on_bytes = function(_, _, _, ...)
    table.insert(heard, { ... })
  end,
})
vim.cmd('1luado return 5')
vim.cmd('%delete')
Out(heard)
