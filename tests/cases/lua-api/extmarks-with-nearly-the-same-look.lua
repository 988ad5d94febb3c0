-- Each mark has the look that it was given, however like the one before that is.
local api = vim.api
local space = api.nvim_create_namespace('looks')
api.nvim_buf_set_lines(0, 0, -1, true, { 'some text' })
for _, given in ipairs({ { 2, 'a', 'Search' }, { 3, 'a', 'Search' }, { 3, 'b', 'Search' }, { 3, 'b', 'Title' } }) do
  local id = api.nvim_buf_set_extmark(0, space, 0, 0, { end_col = given[1], virt_text = { { given[2], given[3] } } })
  local details = api.nvim_buf_get_extmark_by_id(0, space, id, { details = true })[3]
  vim.fn.Out({ details.end_col, details.virt_text })
end
vim.cmd([[
  let g:options = #{hl_group: 'Search', end_col: 1}
  let g:space = nvim_create_namespace('looks')
  call nvim_buf_set_extmark(0, g:space, 0, 0, g:options)
  let g:options.hl_group = 'Title'
  let g:id = nvim_buf_set_extmark(0, g:space, 0, 0, g:options)
]])
vim.fn.Out(api.nvim_buf_get_extmark_by_id(0, space, vim.g.id, { details = true })[3].hl_group)
