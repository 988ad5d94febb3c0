-- A callback of vim.uv may set a global variable.
local result
vim.uv.new_timer():start(0, 0, function()
  result = pcall(function()
    vim.g.from_timer = 1
  end)
end)
vim.wait(5000, function()
  return result ~= nil
end)
vim.fn.Out({ result, vim.g.from_timer })
