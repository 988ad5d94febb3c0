vim.fn.setline(1, 'text')
local namespace = vim.api.nvim_create_namespace('')
local mark = vim.api.nvim_buf_set_extmark(0, namespace, 0, 0, { end_col = 2, conceal = '', priority = 0 })
vim.fn.Out(vim.api.nvim_buf_get_extmark_by_id(0, namespace, mark, { details = true })[3].priority == nil)
