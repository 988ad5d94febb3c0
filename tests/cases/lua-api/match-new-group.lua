-- From Lua, matchadd() makes a group that does not exist yet.
local Out = vim.fn.Out

vim.fn.matchadd('NotYetDefined', 'x')
Out(vim.fn.getmatches()[1].group)
