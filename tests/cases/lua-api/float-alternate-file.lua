vim.cmd('edit before | edit current')
for _, buffer in ipairs({ vim.api.nvim_create_buf(false, true), 0 }) do
  vim.api.nvim_open_win(buffer, true, { relative = 'editor', row = 1, col = 1, width = 9, height = 3 })
  vim.fn.Out(vim.fn.expand('#'))
  vim.cmd.close()
end
