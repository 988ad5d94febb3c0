-- menu_get(), a highlighted block over wide characters, faulty window configurations, and a notification from a timer.
local api, Out = vim.api, vim.fn.Out

vim.cmd([[nnoremenu <silent> &Top.One<Tab>x :echo<CR>]])
vim.cmd([[imenu Top.Two text]])
Out(vim.fn.menu_get('Top'))
Out(vim.fn.menu_get('Top', 'i')[1].submenus)

local namespace = api.nvim_create_namespace('n')
api.nvim_buf_set_lines(0, 0, -1, true, { 'abcdef', '口口口', 'abcdef' })
vim.hl.range(0, namespace, 'Search', { 0, 2 }, { 2, 3 }, { regtype = '\0222', inclusive = true })
Out(vim.tbl_map(function(mark)
  return { mark[3], mark[4].end_col }
end, api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })))

Out({ pcall(api.nvim_open_win, 0, false, { split = 'right', row = 1 }) })
local float = api.nvim_open_win(0, false, { relative = 'editor', row = 1, col = 1, width = 2, height = 2 })
Out((pcall(api.nvim_win_set_config, float, { row = 2, col = 2 })))

local notified
vim.uv.new_timer():start(0, 0, function()
  notified = pcall(vim.rpcnotify, 0, 'event')
end)
vim.wait(5000, function()
  return notified ~= nil
end)
Out(notified)
