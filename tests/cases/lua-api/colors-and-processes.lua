-- The map of colours, and a process seen from its parent.
local api, Out = vim.api, vim.fn.Out

local colors = api.nvim_get_color_map()
Out({ colors.AliceBlue, colors.Red })
local own, child = vim.uv.os_getpid(), vim.system({ 'sleep', '20' })
Out(api.nvim_get_proc(child.pid).ppid == own)
Out(vim.list_contains(api.nvim_get_proc_children(own), child.pid))
child:kill(15)
Out((pcall(api.nvim_get_proc, 0)))
