-- specified: Neovim miscounts some of these, so the measure is the buffer itself.
-- Copies that follow only on_lines or only on_bytes stay equal to the text, through seeded random commands.
local api = vim.api
local COMMANDS = {
  'J', '3gJ', '>2j', '<ip', '>G', 'dd', 'x', 'dw', 'vjd', 'v2jld', 'yyp', 'ywvp', 'yyvp', '<C-V>jly$p', '<C-V>3jd',
  '<C-V>GIé<Esc>', '<C-V>2jc-<Esc>', 'ywj<C-V>jp', 'gUG', 'o<CR>a b<Esc>', 'i<CR><BS><BS><Esc>', 'u', 'u', '<C-R>', 'U',
  'g-', ':%s/a/😀/ge<CR>', ':%s/ b/\\r/e<CR>', ':,+s/\\n//e<CR>', ':m0<CR>', ':t.<CR>', ':sort<CR>', ':%d<CR>u', 'gqip',
  ':call setline(".", ["a", "b a", ""])<CR>', ':g/7/d<CR>', 'Vjrx',
}
api.nvim_buf_set_lines(0, 0, -1, true, vim.fn.map(vim.fn.range(40), '"  a" .. v:val .. " b a"'))
vim.cmd('setlocal autoindent textwidth=20')

local function joined(lines) return #lines > 0 and table.concat(lines, '\n') .. '\n' or '' end
local function text() return joined(api.nvim_buf_get_lines(0, 0, -1, true)) end
local lines, bytes, faults = api.nvim_buf_get_lines(0, 0, -1, true), text(), {}
api.nvim_buf_attach(0, false, {
  utf_sizes = true,
  on_lines = function(_, _, _, first, old_end, new_end, ...)
    local old = joined(vim.list_slice(lines, first + 1, old_end))
    local sizes = { #old, vim.str_utfindex(old, 'utf-32'), (vim.str_utfindex(old, 'utf-16')) }
    if not vim.deep_equal(sizes, { ... }) and joined(lines) ~= '\n' then
      faults[#faults + 1] = { 'sizes', sizes, { ... } }
    end
    local new = vim.list_extend(vim.list_slice(lines, 1, first), api.nvim_buf_get_lines(0, first, new_end, true))
    lines = vim.list_extend(new, lines, old_end + 1)
    lines = #lines > 0 and lines or { '' }
  end,
  on_bytes = function(_, _, _, _, _, start, _, _, removed, _, _, added)
    bytes = bytes:sub(1, start) .. text():sub(start + 1, start + added) .. bytes:sub(start + removed + 1)
  end,
})
local seed = 7
local function random(limit)
  seed = seed * 16807 % 2147483647
  return seed % limit + 1
end
for _ = 1, 600 do
  local keys = COMMANDS[random(#COMMANDS)]
  vim.fn.cursor(random(vim.fn.line('$')), random(6))
  pcall(vim.fn.Keys, vim.keycode(keys .. '<Esc>'))
  if #faults > 0 or joined(lines) ~= text() or bytes ~= text() then
    faults[#faults + 1] = { keys, joined(lines) == text(), bytes == text() }
    break
  end
end
vim.fn.Out(faults)
