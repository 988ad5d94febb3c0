-- What the sockets of vim.uv share. One is made only when an address says of which family it must be.
local host = require('vim._host')
local handle = require('vim.uv.handle')
local state, constants = handle.state, handle.uv.constants
local M = {}

---Gives the handle a descriptor, and then the options that were set before it had one.
---@param fd integer
function M.open(socket, fd)
  local source, problem, code = host.stream_open(fd)
  if not source then
    return nil, problem, code
  end
  handle.activate(socket, source)
  for _, option in ipairs(state[socket].options or {}) do
    handle.call(socket, unpack(option))
  end
  return 0
end

---@param ip string? none for a path
function M.make(socket, ip)
  if ip and not ip:find('^%d+%.%d+%.%d+%.%d+$') and not ip:find(':') then
    error(('Invalid IP address or port [%s]'):format(ip), 3)
  elseif state[socket].source then
    return 0
  end
  local family = not ip and constants.AF_UNIX or ip:find(':') and constants.AF_INET6 or constants.AF_INET
  local kind = state[socket].kind == 'udp' and constants.SOCK_DGRAM or constants.SOCK_STREAM
  local fd, problem, code = host.socket(family, kind)
  if not fd then
    return nil, problem, code
  end
  return M.open(socket, fd)
end

---@param operation string
---@return function # a method that sets the option now, or once there is a socket
function M.option(operation)
  return function(socket, ...)
    local own = state[socket]
    if own.source then
      return handle.call(socket, operation, ...)
    end
    own.options = own.options or {}
    table.insert(own.options, { operation, ... })
    return 0
  end
end

---@param ip string
---@param port integer
---@param flags { ipv6only: boolean?, reuseaddr: boolean? }?
function M.bind(socket, ip, port, flags)
  local made, problem, code = M.make(socket, ip)
  if not made then
    return nil, problem, code
  end
  flags = flags or {}
  handle.call(socket, 'reuse', flags.reuseaddr or state[socket].kind == 'tcp')
  handle.call(socket, 'only_v6', flags.ipv6only)
  return handle.call(socket, 'bind', ip, port)
end

---Calls `callback` whenever the socket can be read or written.
---@param letters 'r'|'w'
---@param callback function
function M.watch(socket, letters, callback)
  handle.cancel(socket, 'watch')
  local source, problem, code = host.watch_descriptor(socket:fileno() or -1, letters, callback)
  if not source then
    return nil, problem, code
  end
  state[socket].watch = source
  return 0
end

function M.name(socket)
  return handle.call(socket, 'name')
end

function M.peer(socket)
  return handle.call(socket, 'peer')
end

---@param data string|string[]
---@return string
function M.bytes(data)
  if type(data) == 'table' then
    return table.concat(data)
  end
  handle.check(2, data, 'string')
  return data
end

return M
