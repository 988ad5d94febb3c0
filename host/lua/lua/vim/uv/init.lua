-- vim.uv: the interface of luv, on the editor's own event loop. Each part adds its functions to the one table.
local host = require('vim._host')
local handle = require('vim.uv.handle')
local uv, state = handle.uv, handle.state

uv.errno = vim.tbl_extend('error', host.error_numbers(), { EOF = -4095, UNKNOWN = -4094 })
uv.constants = vim.tbl_extend('error', host.constants(), {
  PIPE_NO_TRUNCATE = 1,
  TCP_IPV6ONLY = 1,
  THREAD_PRIORITY_LOWEST = -2,
  THREAD_PRIORITY_BELOW_NORMAL = -1,
  THREAD_PRIORITY_NORMAL = 0,
  THREAD_PRIORITY_ABOVE_NORMAL = 1,
  THREAD_PRIORITY_HIGHEST = 2,
  TTY_MODE_NORMAL = 0,
  TTY_MODE_RAW = 1,
  TTY_MODE_IO = 2,
  UDP_IPV6ONLY = 1,
  UDP_REUSEADDR = 4,
})

for _, part in ipairs({ 'fs', 'machine', 'process', 'stream', 'thread', 'udp', 'watchers' }) do
  require('vim.uv.' .. part)
end

for name in pairs(handle.methods) do
  uv[name == 'get_type' and 'handle_get_type' or name] = function(any, ...)
    handle.check(1, any, 'userdata')
    return any[name](any, ...)
  end
end
uv.cancel, uv.req_get_type = handle.request_methods.cancel, handle.request_methods.get_type

---The release of libuv whose interface this is.
---@return integer
function uv.version()
  return 0x013200
end

---@return string
function uv.version_string()
  return '1.50.0'
end

---@return integer milliseconds
function uv.now()
  return math.floor(host.hrtime() / 1e6)
end

-- now() is never stale.
function uv.update_time() end

---@param visit fun(handle: uv.Handle)
function uv.walk(visit)
  for _, each in ipairs(vim.tbl_keys(state)) do
    if not each:is_closing() then
      visit(each)
    end
  end
end

---@return boolean
function uv.loop_alive()
  for each in pairs(state) do
    if each:has_ref() and each:is_active() then
      return true
    end
  end
  return handle.requests > 0
end

---@type string?
local running_mode
local is_stopped = false

---@param mode ('default'|'once'|'nowait')?
---@return boolean is_alive
function uv.run(mode)
  local outer = running_mode
  running_mode = mode or 'default'
  local goes_on = uv.loop_alive()
  while goes_on and not is_stopped do
    goes_on = host.pump(mode == 'nowait' and 0 or math.huge, true) and running_mode == 'default' and uv.loop_alive()
  end
  running_mode, is_stopped = outer, false
  return uv.loop_alive()
end

function uv.stop()
  is_stopped = running_mode ~= nil
end

---@return string?
function uv.loop_mode()
  return running_mode
end

---@param only_active boolean
local function print_handles(only_active)
  uv.walk(function(each)
    if each:is_active() or not only_active then
      io.stderr:write(('[%s%s] %s\n'):format(each:has_ref() and 'R' or '-', each:is_active() and 'A' or '-', each))
    end
  end)
end

function uv.print_all_handles()
  print_handles(false)
end

function uv.print_active_handles()
  print_handles(true)
end

---@param number integer
---@return string? message
---@return string? name
function uv.translate_sys_error(number)
  if number ~= 0 then
    return select(2, host.failure(number))
  end
end

-- These fail as they do in luv on a system that lacks them.
local UNSUPPORTED = [[backend_fd backend_timeout cpumask_size loop_close loop_configure metrics_idle_time metrics_info
  set_process_title thread_getaffinity thread_getcpu thread_getname thread_getpriority thread_setaffinity thread_setname
  thread_setpriority try_write2 tty_get_vterm_state tty_set_vterm_state write2]]
for name in UNSUPPORTED:gmatch('%S+') do
  uv[name] = function()
    return handle.failure('ENOTSUP')
  end
end

return uv
