-- Threads call back through async handles and run loops of their own; signals and bad arguments act as in luv.
local uv, Out = vim.uv, vim.fn.Out
local log = {}
local async = uv.new_async(function(...) log[#log + 1] = { ... } end)
local thread = uv.new_thread(function(back, word)
  local timer = vim.uv.new_timer()
  timer:start(1, 0, function()
    back:send(#word, vim.is_thread())
    timer:close()
  end)
  vim.uv.run()
end, async, 'there')
Out(thread:equal(uv.thread_self()))
vim.wait(60000, function() return log[1] end, 5)
thread:join()

local signal = uv.new_signal()
uv.signal_start_oneshot(signal, 'sigusr2', function(name) log[#log + 1] = name end)
uv.kill(uv.os_getpid(), 'sigusr2')
vim.wait(60000, function() return log[2] end, 5)
Out({ log, signal:is_active() })

uv.new_timer():start(0, 0, function()
  log = { (pcall(vim.api.nvim_get_current_buf)), (pcall(vim.fn.line, '.')), vim.fn.toupper('a'), vim.g.absent == nil }
end)
vim.wait(60000, function() return log[3] end, 5)
Out(log)

Out({ (pcall(uv.fs_stat)), (pcall(uv.fs_read, 'x', 1)), select(2, uv.fs_mkdir('.', 493)), select(3, uv.chdir('absent')) })
Out({ require('luv') == uv, #uv.random(5), uv.errno.ENOENT, uv.fs_statfs('.').bsize > 0, uv.get_total_memory() > 0 })
uv.fs_close(uv.fs_open('made', uv.constants.O_CREAT + uv.constants.O_WRONLY, 420))
uv.fs_utime('made', 1.5, 2.25)
Out(uv.fs_stat('made').mtime)
