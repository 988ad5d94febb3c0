-- The threads of vim.uv, each with a Lua state of its own, and the async handles by which they call back.
local host = require('vim._host')
local handle = require('vim.uv.handle')
local state, uv = handle.state, handle.uv
local M = {}

local Async, new_async = handle.class('async')

---An async handle crosses to another thread as its bell.
---@return any ...
local function for_crossing(...)
  local values = vim.F.pack_len(...)
  for index = 1, values.n do
    values[index] = state[values[index]] and state[values[index]].bell or values[index]
  end
  return vim.F.unpack_len(values)
end

---@return any ...
local function after_crossing(...)
  local values = vim.F.pack_len(...)
  for index = 1, values.n do
    if values[index] == vim.NIL then
      values[index] = nil
    elseif type(values[index]) == 'userdata' then
      values[index] = new_async({ bell = values[index] })
    end
  end
  return vim.F.unpack_len(values)
end

---Has the handle's function called soon, on the thread that made it.
function Async:send(...)
  local bell = state[self].bell
  return bell and host.bell_ring(bell, for_crossing(...)) or 0
end

---@param callback function
function uv.new_async(callback)
  local bell, source = host.bell_new(function(...)
    callback(after_crossing(...))
  end)
  return new_async({ bell = bell, source = source })
end
handle.export('async_', Async)

---@param code function|string
---@return string
local function dumped(code)
  return type(code) == 'string' and code or string.dump(code)
end

local Work = {}
Work.__index = Work

---Runs the work with these arguments on another thread.
---@return true
function Work:queue(...)
  host.queue_work(select(2, handle.request('work', self.on_done)), self.code, for_crossing(...))
  return true
end

---@param work function|string
---@param on_done function gets the results of `work`
function uv.new_work(work, on_done)
  return setmetatable({ code = dumped(work), on_done = on_done }, Work)
end
uv.queue_work = Work.queue

---@class uv.Thread
---@field private id string
---@field private running userdata?
local Thread = {}

---@param other uv.Thread
---@return boolean
function Thread:equal(other)
  return self.id == other.id
end

---@return true
function Thread:join()
  return not self.running or host.thread_join(self.running)
end

---@return true
function Thread:detach()
  self.running = nil
  return true
end

handle.export('thread_', Thread)
Thread.__index, Thread.__eq = Thread, Thread.equal

---@param entry function|string|table a table of options may come first
---@return uv.Thread?
function uv.new_thread(entry, ...)
  if type(entry) == 'table' then
    return uv.new_thread(...)
  end
  local running, id, code = host.thread_start(dumped(entry), for_crossing(...))
  if not running then
    return nil, id, code
  end
  return setmetatable({ running = running, id = id }, Thread)
end

---@return uv.Thread
function uv.thread_self()
  return setmetatable({ id = host.thread_id() }, Thread)
end

---The host calls this on the other thread.
---@param code string a dumped function
---@return any[] results
function M.run(code, ...)
  require('vim.uv')
  return { for_crossing(assert(loadstring(code, '=thread'))(after_crossing(...))) }
end

---@param code string
---@return any[]
function M.run_thread(code, ...)
  M.run(code, ...)
  return {}
end

return M
