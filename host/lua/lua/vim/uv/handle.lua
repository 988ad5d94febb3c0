-- What all handles of vim.uv share. A handle is a userdata whose state is kept here.
local host = require('vim._host')
local M = {}

---@class uv.HandleState
---@field kind string
---@field source integer? what the event loop knows the handle as, while it is active
---@field closing boolean?
---@field [string] any

---@type table<userdata, uv.HandleState>
M.state = setmetatable({}, { __mode = 'k' })

---@class uv.Handle
local Handle = {}
M.methods = Handle

---@return integer
function M.stop(handle)
  local state = M.state[handle]
  if state.source then
    host.cancel(state.source)
    state.source = nil
  end
  return 0
end

---Makes `source` the one thing that the handle waits for.
---@param source integer
---@return integer
function M.activate(handle, source)
  M.stop(handle)
  local state = M.state[handle]
  state.source = source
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
  if M.state[self].closing then
    error(('handle %s is already closing'):format(tostring(self)), 2)
  end
  M.state[self].closing = true
  M.stop(self)
  if on_closed then
    host.timer_start(0, 0, on_closed)
  end
end

---@return string
function Handle:get_type()
  return M.state[self].kind
end

-- The editor's loop runs whatever is referenced, so the flag is only remembered.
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
---@return table methods
---@return fun(state: table?): userdata new
function M.class(kind)
  local methods, prototype = setmetatable({}, { __index = Handle }), newproxy(true)
  getmetatable(prototype).__index = methods
  getmetatable(prototype).__tostring = function(handle)
    return ('uv_%s: %p'):format(kind, handle)
  end
  return methods, function(state)
    local handle = newproxy(prototype)
    M.state[handle] = vim.tbl_extend('force', state or {}, { kind = kind })
    return handle
  end
end

return M
