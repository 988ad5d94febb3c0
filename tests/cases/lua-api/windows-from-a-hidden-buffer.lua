-- While nvim_buf_call() makes a hidden buffer current, windows may open and close, except the one that it lends.
local api = vim.api
local function try(action)
  vim.cmd('silent only | tabnew | split')
  local other, hidden = vim.fn.win_getid(2), api.nvim_create_buf(true, false)
  local succeeded, problem = pcall(api.nvim_buf_call, hidden, function() action(other) end)
  vim.fn.Out({ succeeded or problem:match('E8%d+'), #api.nvim_tabpage_list_wins(0) })
end
try(function(other) api.nvim_win_close(other, true) end)
try(function() vim.cmd.split() end)
try(function() api.nvim_win_close(0, true) end)
try(function() vim.cmd.quit() end)
try(function(other)
  api.nvim_win_close(other, true)
  api.nvim_win_close(vim.fn.win_getid(1), true)
end)
