-- nvim_buf_get_lines() of an empty buffer, of NUL bytes, of many blocks of text, and with wrong arguments.
local Out, api = vim.fn.Out, vim.api
local function get(...)
  local _, result = pcall(api.nvim_buf_get_lines, ...)
  return vim.inspect(result)
end
Out({ get(0, 0, -1, true), get(0, 0, 0, true), get(0, 1, 1, true), get(0, 3, 9, false) })
api.nvim_buf_set_lines(0, 0, -1, true, { 'a\0b', '', '\0', 'last' })
Out({ get(0, 0, -1, true), get(0, -2, -1, true), get(0, 3, 1, false), get(0, 0, 9, true), get(999, 0, 1, true) })
Out((pcall(api.nvim_buf_get_lines, 0)))
local many = {}
for number = 1, 30000 do
  many[number] = ('x'):rep(number % 50) .. number
end
api.nvim_buf_set_lines(0, 0, -1, true, many)
api.nvim_buf_set_text(0, 14999, 0, 14999, 0, { 'new' })
many[15000] = 'new' .. many[15000]
Out(vim.deep_equal(api.nvim_buf_get_lines(0, 0, -1, true), many))
Out(vim.deep_equal(api.nvim_buf_get_lines(0, 14000, 16000, true), vim.list_slice(many, 14001, 16000)))
Out(get(vim.fn.bufadd('not-loaded'), 0, -1, false))
