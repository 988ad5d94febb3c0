-- What all handles of vim.uv share. A handle is a userdata whose state is kept here.
local host = require('vim._host')
local new_table = require('table.new')
local M = { uv = {} }

local USUAL_FIELDS = 8

---@class uv.HandleState
---@field kind string
---@field source integer? what the event loop knows the handle as, while it is active
---@field watch integer? a second source, by which a socket waits for a client, a connection or a datagram
---@field closing boolean?
---@field [string] any

---@type table<userdata, uv.HandleState>
M.state = setmetatable({}, { __mode = 'k' })

---@class uv.Handle
local Handle = {}
M.methods = Handle

---Offers methods as functions too: timer:start() is uv.timer_start().
---@param prefix string
---@param methods table<string, function>
function M.export(prefix, methods)
  for name, method in pairs(methods) do
    M.uv[prefix .. name] = method
  end
end

---A failure of the system is returned, but an argument of the wrong type is raised.
---@param position integer
---@param value any
---@param wanted string
function M.check(position, value, wanted)
  local kind = type(value)
  if kind == wanted then
    return
  end
  local converts = wanted == 'string' and kind == 'number' or wanted == 'number' and tonumber(value)
  if not converts and not (wanted == 'function' and vim.is_callable(value)) then
    error(('bad argument #%d (%s expected, got %s)'):format(position, wanted, kind), 3)
  end
end

---@param name string such as `EINVAL`
---@return nil
---@return string message
---@return string name
function M.failure(name)
  return host.failure(M.uv.errno[name])
end

---@param state uv.HandleState
---@param field 'source'|'watch'
local function cancel(state, field)
  if state[field] then
    host.cancel(state[field])
    state[field] = nil
  end
end

---@param handle uv.Handle
---@param field 'source'|'watch'
function M.cancel(handle, field)
  cancel(M.state[handle], field)
end

---@return integer
function M.stop(handle)
  local state = M.state[handle]
  cancel(state, 'watch')
  cancel(state, 'source')
  return 0
end

---How many callbacks are still to be called once.
M.requests = 0

local Request = {}
Request.__index = Request
M.request_methods = Request

---@return string
function Request:get_type()
  return self.kind
end

-- Work starts as soon as it is asked for.
function Request:cancel()
  return M.failure('EBUSY')
end

---@param kind string
---@param callback function?
---@return table request
---@return function? callback which counts the request as done
function M.request(kind, callback)
  M.requests = M.requests + (callback and 1 or 0)
  return setmetatable({ kind = kind }, Request), callback and function(...)
    M.requests = M.requests - 1
    callback(...)
  end
end

---Calls `callback` on the next turn of the loop.
---@param kind string
---@param callback function?
---@return table request
function M.soon(kind, callback, ...)
  local request, done = M.request(kind, callback)
  if done then
    local args = vim.F.pack_len(...)
    host.timer_start(0, 0, function()
      done(vim.F.unpack_len(args))
    end)
  end
  return request
end

-- An active handle outlives its last reference, so that uv.walk() finds it.
local kept, room = {}, 0
local LEAST_ROOM = 16

---@param handle uv.Handle
local function keep(handle)
  if room == 0 then
    room = LEAST_ROOM
    for each in pairs(kept) do
      kept[each] = Handle.is_active(each) or nil
      room = room + (kept[each] and 3 or 0)
    end
  end
  kept[handle], room = true, room - 1
end

---Makes `source` the one thing that the handle waits for.
---@param source integer
---@return integer
function M.activate(handle, source)
  local state = M.state[handle]
  cancel(state, 'watch')
  cancel(state, 'source')
  state.source = source
  keep(handle)
  if state.closing then
    M.stop(handle)
  end
  return 0
end

---@return boolean
function Handle:is_active()
  local source = M.state[self].source
  return source ~= nil and host.is_active(source)
end

---@return boolean
function Handle:is_closing()
  return M.state[self].closing == true
end

---@param on_closed function?
function Handle:close(on_closed)
  local state = M.state[self]
  if state.closing then
    error(('handle %s is already closing'):format(tostring(self)), 2)
  end
  M.stop(self)
  -- This lets go of its callbacks, which often hold the handle.
  M.state[self] = { kind = state.kind, closing = true, pid = state.pid }
  if on_closed then
    M.soon('close', on_closed)
  end
end

---@return integer? fd
function Handle:fileno()
  local state = M.state[self]
  local fd = state.fd or state.source and host.stream_descriptor(state.source)
  if not fd then
    return M.failure('EBADF')
  end
  return fd
end

---Runs an operation of the host on a handle's descriptor.
---@param handle uv.Handle
---@param operation string
---@return any ...
function M.call(handle, operation, ...)
  return host.descriptor(handle:fileno() or -1, operation, ...)
end

for _, side in ipairs({ 'send', 'recv' }) do
  Handle[side .. '_buffer_size'] = function(self, size)
    return M.call(self, ((size or 0) > 0 and 'set_' or '') .. side .. '_buffer', size)
  end
end

---@return string
function Handle:get_type()
  return M.state[self].kind
end

-- Only uv.run() and uv.loop_alive() care whether a handle is referenced.
function Handle:ref()
  M.state[self].unreferenced = nil
end

function Handle:unref()
  M.state[self].unreferenced = true
end

---@return boolean
function Handle:has_ref()
  return not M.state[self].unreferenced
end

---Declares a kind of handle.
---@param kind string
---@param parent table? the methods that it inherits
---@return table methods
---@return fun(state: table?): userdata new
function M.class(kind, parent)
  local methods, prototype = setmetatable({}, { __index = parent or Handle }), newproxy(true)
  getmetatable(prototype).__index = methods
  getmetatable(prototype).__tostring = function(handle)
    return ('uv_%s_t: %p'):format(kind, handle)
  end
  return methods, function(state)
    local handle = newproxy(prototype)
    state = type(state) == 'table' and state or new_table(0, USUAL_FIELDS)
    M.state[handle], state.kind = state, kind
    return handle
  end
end

return M
