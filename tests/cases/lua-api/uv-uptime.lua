-- The uptime counts seconds, and the editor has a parent.
local Out = vim.fn.Out

local before = vim.uv.uptime()
vim.uv.sleep(20)
Out({ before > 0, vim.uv.uptime() - before >= 0.01, vim.uv.os_getppid() ~= vim.uv.os_getpid() })
