-- The parts of vim.treesitter can be required by name.
local Out = vim.fn.Out

for _, name in ipairs({ 'highlighter', 'language', 'query' }) do
  Out(require('vim.treesitter.' .. name) == vim.treesitter[name])
end
