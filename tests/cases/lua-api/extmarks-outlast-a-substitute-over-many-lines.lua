-- Extmarks stay on their characters when :s changes thousands of lines.
local Out, api = vim.fn.Out, vim.api
local namespace = api.nvim_create_namespace('')
api.nvim_buf_set_lines(0, 0, -1, true, vim.fn['repeat']({ 'old word here' }, 6000))
for _, row in ipairs({ 0, 2500, 5999 }) do
  api.nvim_buf_set_extmark(0, namespace, row, 4, { end_col = 8 })
end
vim.cmd('%s/old/fresher/')
for _, mark in ipairs(api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })) do
  Out({ mark[2], mark[3], mark[4].end_row, mark[4].end_col })
end
