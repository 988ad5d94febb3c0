-- vim.uv: the interface of luv, on the editor's own event loop.
local host = require('vim._host')
local handle = require('vim.uv.handle')
local state = handle.state

local uv = require('vim.uv.fs')

---Offers methods as functions too: timer:start() is uv.timer_start().
---@param prefix string
---@param methods table<string, function>
local function export(prefix, methods)
  for name, method in pairs(methods) do
    uv[prefix .. name] = method
  end
end

---@class uv.Timer: uv.Handle
local Timer, new_timer = handle.class('timer')
Timer.stop = handle.stop

---@param timeout integer milliseconds
---@param interval integer milliseconds, or 0 for a single call
---@param callback function
function Timer:start(timeout, interval, callback)
  local timer = state[self]
  timer.interval, timer.callback, timer.due = interval, callback, uv.now() + timeout
  return handle.activate(self, host.timer_start(timeout, interval, callback))
end

function Timer:again()
  local timer = state[self]
  if not timer.callback then
    return nil, 'EINVAL: invalid argument', 'EINVAL'
  end
  return timer.interval > 0 and self:start(timer.interval, timer.interval, timer.callback) or 0
end

---@param interval integer
function Timer:set_repeat(interval)
  state[self].interval = interval
  if self:is_active() then
    self:start(self:get_due_in(), interval, state[self].callback)
  end
end

---@return integer
function Timer:get_repeat()
  return state[self].interval or 0
end

---@return integer
function Timer:get_due_in()
  return math.max(0, (state[self].due or 0) - uv.now())
end

uv.new_timer = new_timer
export('timer_', Timer)

for kind, keeps_awake in pairs({ check = false, prepare = false, idle = true }) do
  local methods, new = handle.class(kind)
  methods.stop = handle.stop
  function methods:start(callback)
    return handle.activate(self, host.each_turn(keeps_awake, callback))
  end
  uv['new_' .. kind] = new
  export(kind .. '_', methods)
end

local Async, new_async = handle.class('async')

---Calls the handle's function soon. Sends that come before then are merged into one.
function Async:send(...)
  local args = vim.F.pack_len(...)
  return handle.activate(self, host.timer_start(0, 0, function()
    state[self].callback(vim.F.unpack_len(args))
  end))
end

---@param callback function
function uv.new_async(callback)
  return new_async({ callback = callback })
end
export('async_', Async)

local FsEvent, new_fs_event = handle.class('fs_event')
FsEvent.stop = handle.stop

---@param path string
---@param flags { recursive: boolean? }
---@param callback fun(problem: string?, name: string, events: { change: boolean?, rename: boolean? })
function FsEvent:start(path, flags, callback)
  local source, problem, code = host.watch(path, flags.recursive or false, callback)
  if not source then
    return nil, problem, code
  end
  state[self].path = path
  return handle.activate(self, source)
end

---@return string?
function FsEvent:getpath()
  return state[self].path
end

local FsPoll, new_fs_poll = handle.class('fs_poll')
FsPoll.stop, FsPoll.getpath = handle.stop, FsEvent.getpath

---@param path string
---@param interval integer milliseconds
---@param callback fun(problem: string?, before: table?, now: table?)
function FsPoll:start(path, interval, callback)
  local function identity(stat)
    return stat and { stat.mtime, stat.ctime, stat.size, stat.ino }
  end
  local last = uv.fs_stat(path)
  state[self].path = path
  return handle.activate(self, host.timer_start(interval, interval, function()
    local before, now, problem = last, uv.fs_stat(path)
    last = now
    if not vim.deep_equal(identity(before), identity(now)) then
      callback(problem, before, now)
    end
  end))
end

uv.new_fs_event, uv.new_fs_poll = new_fs_event, new_fs_poll
export('fs_event_', FsEvent)
export('fs_poll_', FsPoll)

---@class uv.Pipe: uv.Handle
local Pipe, new_pipe = handle.class('pipe')

---@param act fun(stream: integer, ...)
---@return function
local function on_stream(act)
  return function(pipe, ...)
    local source = state[pipe].source
    if not source then
      return nil, 'ENOTCONN: socket is not connected', 'ENOTCONN'
    end
    act(source, ...)
    return 0
  end
end

Pipe.read_start = on_stream(host.stream_read)
Pipe.read_stop = on_stream(host.stream_read)
Pipe.shutdown = on_stream(host.stream_shutdown)
Pipe.write = on_stream(function(stream, data, callback)
  host.stream_write(stream, type(data) == 'table' and table.concat(data) or data, callback)
end)
Pipe.is_readable, Pipe.is_writable = handle.methods.is_active, handle.methods.is_active

function uv.new_pipe()
  return new_pipe()
end
export('', Pipe)
export('', handle.methods)

---@class uv.Process: uv.Handle
local Process, new_process = handle.class('process')

---@param signal (integer|string)?
function Process:kill(signal)
  if not self:is_active() then
    return nil, 'ESRCH: no such process', 'ESRCH'
  end
  return uv.kill(state[self].pid, signal)
end

---@return integer
function Process:get_pid()
  return state[self].pid
end

---Closing the handle stops the report of the exit, and leaves the process running.
function Process:close(on_closed)
  state[self].on_exit, state[self].source = nil, nil
  handle.methods.close(self, on_closed)
end
export('process_', Process)

function uv.close(any, on_closed)
  return any:close(on_closed)
end

---@param program string
---@param opts { args: string[]?, stdio: table?, env: string[]?, cwd: string?, detached: boolean? }
---@param on_exit fun(code: integer, signal: integer)?
---@return uv.Process? process
---@return integer|string pid_or_problem
---@return string? code
function uv.spawn(program, opts, on_exit)
  local stdio, wiring = opts.stdio or {}, {}
  for index = 1, 3 do
    local connected = state[stdio[index]] and state[stdio[index]].source
    wiring[index] = connected and { connected } or tonumber(stdio[index]) or stdio[index] ~= nil
  end
  local process = new_process({ on_exit = on_exit })
  local started, problem, code = host.spawn({
    argv = vim.list_extend({ program }, vim.tbl_map(tostring, opts.args or {})),
    env = opts.env and { unpack(opts.env) },
    cwd = opts.cwd,
    detached = opts.detached,
    stdio = wiring,
  }, function(...)
    if state[process].on_exit then
      state[process].on_exit(...)
    end
  end)
  if not started then
    return nil, problem, code
  end
  state[process].source, state[process].pid = started.source, started.pid
  for index, stream in ipairs(started.streams) do
    if stream then
      handle.activate(stdio[index], stream)
    end
  end
  return process, started.pid
end

local Work = {}
Work.__index = Work

---Runs the work with these arguments on another thread, in a Lua state of its own.
---@return true
function Work:queue(...)
  host.queue_work(self.on_done, self.code, ...)
  return true
end

---@param work function|string
---@param on_done function gets the results of `work`
function uv.new_work(work, on_done)
  return setmetatable({ code = type(work) == 'string' and work or string.dump(work), on_done = on_done }, Work)
end
uv.queue_work = Work.queue

uv.hrtime, uv.kill, uv.sleep, uv.os_getenv = host.hrtime, host.kill, host.sleep, host.getenv
uv.cwd, uv.os_uname, uv.os_get_passwd, uv.gettimeofday = host.cwd, host.uname, host.passwd, host.time_of_day
uv.os_environ, uv.available_parallelism, uv.exepath = host.environ, host.parallelism, host.exepath
uv.os_getpid, uv.getpid, uv.os_getppid, uv.uptime = host.pid, host.pid, host.parent_pid, host.uptime

---@return integer milliseconds
function uv.now()
  return math.floor(host.hrtime() / 1e6)
end

-- now() is never stale.
function uv.update_time() end

---@return string
function uv.os_homedir()
  return host.getenv('HOME') or host.passwd().homedir
end

---@return string
function uv.os_tmpdir()
  return host.getenv('TMPDIR') or '/tmp'
end

---@return string
function uv.os_gethostname()
  return host.uname().nodename
end

---@return integer
function uv.getuid()
  return host.passwd().uid
end

---@return integer
function uv.getgid()
  return host.passwd().gid
end

---@param name string
---@param value string?
---@return true
function uv.os_setenv(name, value)
  vim.env[name] = value
  return true
end
uv.os_unsetenv = uv.os_setenv

---@return table[] # one entry for each processor
function uv.cpu_info()
  local processors = {}
  for index = 1, host.parallelism() do
    processors[index] = { model = 'unknown', speed = 0 }
  end
  return processors
end

---@param path string
---@return integer
function uv.chdir(path)
  vim.api.nvim_set_current_dir(path)
  return 0
end

---@param visit fun(handle: uv.Handle)
function uv.walk(visit)
  for _, each in ipairs(vim.tbl_keys(state)) do
    visit(each)
  end
end

uv.constants = { SIGHUP = 1, SIGINT = 2, SIGQUIT = 3, SIGKILL = 9, SIGTERM = 15 }

return require('vim._absent')(uv, 'vim.uv', 'tenon does not offer this', [[getaddrinfo getnameinfo listen new_poll
  new_signal new_tcp new_thread new_tty new_udp pipe_connect tcp_connect udp_recv_start udp_send write2]])
