-- vim.uv connects over named pipes, TCP and UDP on the loopback, and reports failures as luv does.
local uv, Out = vim.uv, vim.fn.Out

local function await(log, count)
  vim.wait(60000, function() return #log >= count end, 5)
  Out(log)
end

local function converse(new, server, connect)
  local log = {}
  server:listen(8, function()
    local peer = new()
    server:accept(peer)
    peer:read_start(function(_, data)
      if data then peer:write({ data:upper(), '!' }) else peer:close() end
    end)
  end)
  local client = new()
  connect(client, function(problem)
    log[#log + 1] = problem or 'connected'
    client:write('hello')
    client:read_start(function(_, data)
      log[#log + 1] = data or 'ended'
      if data then client:shutdown() else client:close() end
    end)
  end)
  await(log, 3)
  server:close()
end

local pipe = uv.new_pipe()
Out({ pipe:bind('socket'), pipe:getsockname() })
converse(uv.new_pipe, pipe, function(client, done) client:connect('socket', done) end)
Out(vim.fn.getftype('socket'))

local tcp = uv.new_tcp()
tcp:bind('127.0.0.1', 0)
local address = tcp:getsockname()
Out({ address.ip, address.family })
converse(uv.new_tcp, tcp, function(client, done) client:connect(address.ip, address.port, done) end)

local log = {}
uv.new_pipe():connect('absent', function(problem) log[#log + 1] = problem end)
await(log, 1)
Out({ select(3, uv.new_pipe():read_start(print)), (pcall(uv.tcp_connect, uv.new_tcp(), 'a name', 1, print)) })

local udp = uv.new_udp()
log = {}
udp:bind('127.0.0.1', 0)
udp:recv_start(function(_, data, sender) log[#log + 1] = data and { data, sender.ip } end)
Out(uv.new_udp():try_send('datagram', '127.0.0.1', udp:getsockname().port))
await(log, 1)

local ends, reader = uv.pipe({ nonblock = true }, {}), uv.new_pipe()
log = {}
Out(uv.guess_handle(ends.read))
local poll = uv.new_poll(ends.read)
poll:start('r', function(_, events)
  log[#log + 1] = events
  poll:close(function()
    reader:open(ends.read)
    reader:read_start(function(_, data) log[#log + 1] = data end)
  end)
end)
uv.fs_write(ends.write, 'through')
await(log, 2)
Out(uv.getaddrinfo('127.0.0.1', '80', { socktype = 'stream', numerichost = true }))
