-- A flag that an option has already is not added again.
local function letters(text)
  local all = vim.split(text:gsub(',', ''), '')
  table.sort(all)
  return table.concat(all)
end
vim.o.shortmess, vim.o.formatoptions, vim.o.whichwrap = 'il', 'tc', 'b,s'
vim.opt.shortmess:append('cl')
vim.opt.shortmess:append('c')
vim.opt.formatoptions:prepend({ t = true, q = true })
vim.opt.whichwrap:append('s,h')
vim.fn.Out(vim.tbl_map(letters, { vim.o.shortmess, vim.o.formatoptions, vim.o.whichwrap }))
