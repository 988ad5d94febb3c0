local api = vim.api
api.nvim_buf_set_lines(0, 0, -1, true, vim.fn['repeat']({ 'some text' }, 300))
local space, other = api.nvim_create_namespace(''), api.nvim_create_namespace('')
for _, row in ipairs({ 0, 3, 100, 101, 250 }) do
  api.nvim_buf_set_extmark(0, space, row, 1, {})
  api.nvim_buf_set_extmark(0, other, row + 1, 1, {})
end
for _, range in ipairs({ { { 1, 0 }, -1 }, { -1, 0 }, { { 249, 0 }, 0 }, { { 100, 0 }, { 1, 0 } } }) do
  for _, limit in ipairs({ 1, 3 }) do
    vim.fn.Out(api.nvim_buf_get_extmarks(0, space, range[1], range[2], { limit = limit }))
  end
end
