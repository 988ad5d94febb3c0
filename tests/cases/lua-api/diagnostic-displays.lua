-- The text of each display of vim.diagnostic, and how `true` takes the settings of a wider scope.
local api, Out, diagnostic = vim.api, vim.fn.Out, vim.diagnostic

vim.fn.setline(1, { 'one two three', 'four' })
local namespace = api.nvim_create_namespace('case')
diagnostic.config({ virtual_text = { prefix = '>', source = 'if_many' }, virtual_lines = true, severity_sort = true })
diagnostic.set(namespace, 0, {
  { lnum = 0, col = 8, end_col = 13, message = 'late\nsecond line', source = 'a', code = 7 },
  { lnum = 0, col = 4, end_col = 7, message = 'early', source = 'b', severity = 2 },
}, { virtual_text = true })
local function details(field)
  return api.nvim_buf_get_extmarks(0, diagnostic.get_namespace(namespace).user_data[field], 0, -1, { details = true })[1][4]
end
local function text(chunks)
  return table.concat(vim.tbl_map(function(chunk) return chunk[1] end, chunks))
end
Out(text(details('virt_text_ns').virt_text))
Out(vim.tbl_map(text, details('virt_lines_ns').virt_lines))
Out(diagnostic.get_next_pos())
for _, opts in ipairs({ {}, { scope = 'cursor', pos = { 0, 5 }, header = false } }) do
  local buffer, window = diagnostic.open_float(opts)
  Out(api.nvim_buf_get_lines(buffer, 0, -1, true))
  api.nvim_win_close(window, true)
end
