-- The handles of vim.uv that wait: for a time, a turn of the loop, a signal, a descriptor or a file.
local host = require('vim._host')
local handle = require('vim.uv.handle')
local state, uv, export = handle.state, handle.uv, handle.export

---@class uv.Timer: uv.Handle
local Timer, new_timer = handle.class('timer')
Timer.stop = handle.stop

---@param timeout integer milliseconds
---@param interval integer milliseconds, or 0 for a single call
---@param callback function
function Timer:start(timeout, interval, callback)
  handle.check(2, timeout, 'number')
  handle.check(3, interval, 'number')
  handle.check(4, callback, 'function')
  local timer = state[self]
  timer.interval, timer.callback, timer.due = interval, callback, uv.now() + timeout
  return handle.activate(self, host.timer_start(timeout, interval, callback))
end

function Timer:again()
  local timer = state[self]
  if not timer.callback then
    return handle.failure('EINVAL')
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

local Signal, new_signal = handle.class('signal')
Signal.stop = handle.stop

---@param signal integer|string
---@param callback fun(name: string)
function Signal:start(signal, callback)
  local name = signal
  for known, number in pairs(uv.constants) do
    name = number == signal and known:find('^SIG') and known:lower() or name
  end
  local source, problem, code = host.watch_signal(uv.constants[tostring(name):upper()] or 0, function()
    callback(name)
  end)
  if not source then
    return nil, problem, code
  end
  return handle.activate(self, source)
end

---@param signal integer|string
---@param callback fun(name: string)
function Signal:start_oneshot(signal, callback)
  return self:start(signal, function(name)
    self:stop()
    callback(name)
  end)
end

uv.new_signal = new_signal
export('signal_', Signal)

local Poll, new_poll = handle.class('poll')
Poll.stop = handle.stop

---@param events string? of the letters `rwdp`
---@param callback fun(problem: string?, events: string)
function Poll:start(events, callback)
  local source, problem, code = host.watch_descriptor(state[self].fd, events or 'rw', function(found)
    callback(nil, found)
  end)
  if not source then
    return nil, problem, code
  end
  return handle.activate(self, source)
end

---@param fd integer
function uv.new_poll(fd)
  handle.check(1, fd, 'number')
  return new_poll({ fd = fd })
end
uv.new_socket_poll = uv.new_poll
export('poll_', Poll)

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
