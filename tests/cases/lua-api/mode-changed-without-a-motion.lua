local changes = {}
vim.api.nvim_create_autocmd('ModeChanged', { callback = function(event) table.insert(changes, event.match) end })
vim.api.nvim_feedkeys('c', 'ntx', false)
vim.api.nvim_feedkeys('dw', 'ntx', false)
vim.fn.Out(changes)
