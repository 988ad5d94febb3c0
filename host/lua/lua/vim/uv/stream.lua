-- The streams of vim.uv: pipes, TCP and terminals.
local host = require('vim._host')
local handle = require('vim.uv.handle')
local socket = require('vim.uv.socket')
local state, uv, export = handle.state, handle.uv, handle.export

---@class uv.Stream: uv.Handle
local Stream = setmetatable({}, { __index = handle.methods })

---@param callback fun(problem: string?, data: string?)
function Stream:read_start(callback)
  handle.check(2, callback, 'function')
  local own = state[self]
  if not own.source then
    return handle.failure(own.closing and 'EINVAL' or 'ENOTCONN')
  end
  own.is_reading = true
  host.stream_read(own.source, function(problem, data)
    own.is_reading = own.is_reading and data ~= nil
    callback(problem, data)
  end)
  return 0
end

---@return integer
function Stream:read_stop()
  local own = state[self]
  own.is_reading = false
  if own.source then
    host.stream_read(own.source)
  end
  return 0
end

---@param data string|string[]
---@param callback fun(problem: string?)?
function Stream:write(data, callback)
  local own = state[self]
  if not own.source or own.is_shut then
    return handle.failure(own.is_shut and 'EPIPE' or 'EBADF')
  end
  local bytes = socket.bytes(data)
  local request, done = handle.request('write', callback)
  host.stream_write(own.source, bytes, done)
  return request
end

---@param data string|string[]
function Stream:try_write(data)
  if self:get_write_queue_size() > 0 then
    return handle.failure('EAGAIN')
  end
  return handle.call(self, 'write', socket.bytes(data))
end

---@param callback fun(problem: string?)?
function Stream:shutdown(callback)
  local own = state[self]
  if not own.source or own.is_shut then
    return handle.failure('ENOTCONN')
  end
  local request, done = handle.request('shutdown', callback)
  own.is_shut = true
  host.stream_shutdown(own.source, done)
  return request
end

---@param backlog integer
---@param callback fun(problem: string?)
function Stream:listen(backlog, callback)
  local listens, problem, code = handle.call(self, 'listen', backlog)
  if not listens then
    return nil, problem, code
  end
  local own = state[self]
  own.clients = {}
  -- A client is taken at once, or one that the callback leaves for later would keep the loop awake.
  return socket.watch(self, 'r', function()
    local fd = handle.call(self, 'accept')
    if fd then
      table.insert(own.clients, fd)
      callback(nil)
    end
  end)
end

---@param client uv.Stream
function Stream:accept(client)
  local fd = table.remove(state[self].clients or {}, 1)
  if not fd then
    return handle.failure('EAGAIN')
  end
  return socket.open(client, fd)
end

---@return boolean
function Stream:is_readable()
  return handle.methods.is_active(self) and not state[self].clients
end

---@return boolean
function Stream:is_writable()
  return self:is_readable() and not state[self].is_shut
end

export('', Stream)

---@return boolean
function Stream:is_active()
  local own = state[self]
  return handle.methods.is_active(self) and (own.is_reading or own.watch ~= nil or self:get_write_queue_size() > 0)
end

---@return integer bytes
function Stream:get_write_queue_size()
  return host.stream_backlog(state[self].source or 0)
end

---@param blocks boolean
function Stream:set_blocking(blocks)
  return handle.call(self, 'nonblocking', not blocks)
end

---@param on_closed function?
function Stream:close(on_closed)
  local own = state[self]
  vim.tbl_map(uv.fs_close, own.clients or {})
  if own.path then
    uv.fs_unlink(own.path)
  end
  if own.on_connect then
    host.timer_start(0, 0, function()
      own.on_connect('ECANCELED')
    end)
  end
  handle.methods.close(self, on_closed)
end

uv.stream_get_write_queue_size, uv.stream_set_blocking = Stream.get_write_queue_size, Stream.set_blocking

---@param stream uv.Stream
---@param callback fun(problem: string?)?
---@param ... string|integer the address
local function connect(stream, callback, ...)
  local _, _, code = handle.call(stream, 'connect', ...)
  if code ~= 'EINPROGRESS' then
    return handle.soon('connect', callback, code)
  end
  local own, request, done = state[stream], handle.request('connect', callback or function() end)
  own.on_connect = done
  socket.watch(stream, 'w', function()
    handle.cancel(stream, 'watch')
    own.on_connect = nil
    done((select(3, handle.call(stream, 'outcome'))))
  end)
  return request
end

---@class uv.Pipe: uv.Stream
local Pipe, new_pipe = handle.class('pipe', Stream)
Pipe.open, Pipe.getsockname, Pipe.getpeername = socket.open, socket.name, socket.peer

---@param path string
function Pipe:bind(path)
  socket.make(self)
  local bound, problem, code = handle.call(self, 'bind', path)
  state[self].path = bound and path
  return bound, problem, code
end

---@param path string
---@param callback fun(problem: string?)?
function Pipe:connect(path, callback)
  handle.check(2, path, 'string')
  socket.make(self)
  return connect(self, callback, path)
end

Pipe.bind2 = Pipe.bind

function Pipe:connect2(path, _, callback)
  return self:connect(path, callback)
end

---Lets all users read or write.
---@param flags 'r'|'w'|'rw'|'wr'
function Pipe:chmod(flags)
  local stat = state[self].path and uv.fs_stat(state[self].path)
  if not stat then
    return handle.failure('EBADF')
  end
  local added = (flags:find('r') and tonumber('444', 8) or 0) + (flags:find('w') and tonumber('222', 8) or 0)
  return uv.fs_chmod(state[self].path, bit.bor(stat.mode, added)) and 0
end

-- No handle is ever sent over a pipe, and instances are a thing of Windows.
function Pipe.pending_instances() end

function Pipe.pending_count()
  return 0
end

function Pipe.pending_type()
  return 'unknown'
end

uv.new_pipe = new_pipe
export('pipe_', Pipe)

---@param ends integer[]?
---@param flags table<integer, { nonblock: boolean? }?>
---@return integer[]? ends
local function with_flags(flags, ends, ...)
  for index, fd in ipairs(ends or {}) do
    host.descriptor(fd, 'nonblocking', (flags[index] or {}).nonblock)
  end
  return ends, ...
end

---@return { read: integer, write: integer }?
function uv.pipe(read_flags, write_flags)
  local ends, problem, code = with_flags({ read_flags, write_flags }, host.pipe())
  return ends and { read = ends[1], write = ends[2] }, problem, code
end

---@param kind (string|integer)?
---@param protocol integer?
---@return integer[]?
function uv.socketpair(kind, protocol, ...)
  local number = tonumber(kind) or uv.constants['SOCK_' .. (kind or 'stream'):upper()]
  return with_flags({ ... }, host.socket_pair(number, tonumber(protocol) or 0))
end

---@class uv.Tcp: uv.Stream
local Tcp, new_tcp = handle.class('tcp', Stream)
Tcp.open, Tcp.bind, Tcp.getsockname, Tcp.getpeername = socket.open, socket.bind, socket.name, socket.peer
Tcp.nodelay, Tcp.keepalive = socket.option('nodelay'), socket.option('keepalive')
Tcp.write_queue_size = Stream.get_write_queue_size

---@param ip string
---@param port integer
---@param callback fun(problem: string?)
function Tcp:connect(ip, port, callback)
  handle.check(2, ip, 'string')
  handle.check(3, port, 'number')
  socket.make(self, ip)
  return connect(self, callback, ip, port)
end

-- A setting of Windows.
function Tcp.simultaneous_accepts()
  return 0
end

---@param on_closed function?
function Tcp:close_reset(on_closed)
  handle.call(self, 'reset_on_close')
  self:close(on_closed)
  return 0
end

uv.new_tcp = new_tcp
export('tcp_', Tcp)

---@class uv.Tty: uv.Stream
local Tty, new_tty = handle.class('tty', Stream)

---@type table<integer, true> the descriptors whose mode was changed
local changed = {}

---@param mode integer|string
function Tty:set_mode(mode)
  local is_raw, fd = mode ~= 0 and mode ~= 'normal', state[self].given
  changed[fd] = is_raw or nil
  return host.descriptor(fd, 'raw', is_raw)
end

function Tty:get_winsize()
  return handle.call(self, 'window_size')
end

---@return integer
function uv.tty_reset_mode()
  for fd in pairs(changed) do
    changed[fd] = nil
    host.descriptor(fd, 'raw', false)
  end
  return 0
end

---The device is opened anew where that can be, so that its other users still block.
---@param fd integer
function uv.new_tty(fd)
  local tty = new_tty({ given = fd })
  local flags = uv.constants.O_RDWR + uv.constants.O_NOCTTY
  local own = uv.guess_handle(fd) == 'tty' and uv.fs_open('/proc/self/fd/' .. fd, flags, 0)
  local opened, problem, code = socket.open(tty, own or fd)
  return opened and tty, problem, code
end
export('tty_', Tty)
