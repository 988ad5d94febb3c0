-- Undoing a shift that was made with no marks leaves those that came later on their text.
local api, space = vim.api, vim.api.nvim_create_namespace('later')
api.nvim_buf_set_lines(0, 0, -1, true, vim.fn['repeat']({ 'some text' }, 60))
vim.cmd('let &undolevels = &undolevels | silent normal! >G')
api.nvim_buf_set_extmark(0, space, 30, 6, {})
for _, command in ipairs({ 'undo', 'redo' }) do
  vim.cmd('silent ' .. command)
  vim.fn.Out(api.nvim_buf_get_extmarks(0, space, 0, -1, {}))
end
