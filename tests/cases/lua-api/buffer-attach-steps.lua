-- The pieces in which commands report their edits, and how far each moves b:changedtick.
local api = vim.api

local function try(keys, wants_lines)
  vim.cmd('enew! | setlocal autoindent shiftwidth=2 expandtab')
  api.nvim_buf_set_lines(0, 0, -1, true, { 'one ox', '  two', 'three o', 'four' })
  vim.fn.Keys(vim.keycode('gg0'))
  vim.cmd('let &undolevels = &undolevels')
  local first, seen = vim.b.changedtick, {}
  local function note(event, _, tick, ...)
    seen[#seen + 1] = table.concat({ event, tick - first, ... }, ' ')
  end
  api.nvim_buf_attach(0, false, { on_bytes = note, on_lines = wants_lines and note or nil })
  vim.fn.Keys(vim.keycode(keys))
  vim.fn.Out({ keys, vim.b.changedtick - first, seen })
end

for _, keys in ipairs({
  ':%s/o/00/g<CR>', '<C-V>2jld', 'l<C-V>jy$p', 'jA<CR>a<Esc>', ':call setline(3, ["x", "y", "z"])<CR>',
  'yyp', 'iabc<Esc>',
}) do
  try(keys, true)
end
for _, keys in ipairs({ '3J', 'Ju', 'xu<C-R>', 'ywP', '>j', 'lv2jd', 'jo<CR>a', 'yyjllvp', 'ywj<C-V>jp' }) do
  try(keys)
end

-- Reading the file again is told as that, and so is undoing it.
vim.fn.writefile({ 'old' }, 'file')
vim.cmd('set autoread | edit! file')
local heard = {}
local function note(event) heard[#heard + 1] = event end
api.nvim_buf_attach(0, false, { on_bytes = note, on_lines = note, on_reload = note })
vim.fn.writefile({ 'new', 'text' }, 'file')
vim.cmd('checktime file')
vim.fn.Keys(vim.keycode('u<C-R>'))
vim.fn.Out(heard)
