-- The datagram sockets of vim.uv. A datagram is sent at once or not at all, so nothing is ever queued.
local handle = require('vim.uv.handle')
local socket = require('vim.uv.socket')

---@class uv.Udp: uv.Handle
local Udp, new_udp = handle.class('udp')
Udp.open, Udp.bind, Udp.getsockname, Udp.getpeername = socket.open, socket.bind, socket.name, socket.peer

for name in ('broadcast ttl multicast_loop multicast_ttl multicast_interface'):gmatch('%S+') do
  Udp['set_' .. name] = socket.option(name)
end

---@param group string
---@param interface string?
---@param change 'join'|'leave'
function Udp:set_membership(group, interface, change)
  socket.make(self, group)
  return handle.call(self, change, group, interface or '')
end

---@param group string
---@param interface string?
---@param source string
---@param change 'join'|'leave'
function Udp:set_source_membership(group, interface, source, change)
  socket.make(self, group)
  return handle.call(self, change, group, interface or '', source)
end

---@param ip string
---@param port integer
function Udp:connect(ip, port)
  socket.make(self, ip)
  return handle.call(self, 'connect', ip, port)
end

---@param data string|string[]
---@param ip string? none when it is connected
---@param port integer?
function Udp:try_send(data, ip, port)
  if not ip then
    return handle.call(self, 'send', socket.bytes(data))
  end
  socket.make(self, ip)
  return handle.call(self, 'send', socket.bytes(data), ip, port)
end

---@param messages { data: string|string[], addr: { ip: string, port: integer }? }[]
---@return integer? sent
function Udp:try_send2(messages)
  for index, message in ipairs(messages) do
    local address = message.addr or {}
    local sent, problem, code = self:try_send(message.data, address.ip, address.port)
    if not sent then
      return index > 1 and index - 1 or nil, problem, code
    end
  end
  return #messages
end

---@param callback fun(problem: string?)?
function Udp:send(data, ip, port, callback)
  return handle.soon('udp_send', callback, (select(3, self:try_send(data, ip, port))))
end

---@param callback fun(problem: string?, data: string?, sender: table?, flags: table)
function Udp:recv_start(callback)
  return socket.watch(self, 'r', function()
    local datagram, _, code = handle.call(self, 'receive')
    if code ~= 'EAGAIN' then
      callback(code, datagram and datagram[1], datagram and datagram[2], {})
    end
  end)
end

---@return integer
function Udp:recv_stop()
  handle.cancel(self, 'watch')
  return 0
end

---@return integer
function Udp.get_send_queue_size()
  return 0
end
Udp.get_send_queue_count = Udp.get_send_queue_size

handle.uv.new_udp = new_udp
handle.export('udp_', Udp)

---@return boolean
function Udp:is_active()
  return handle.state[self].watch ~= nil and handle.methods.is_active(self)
end
