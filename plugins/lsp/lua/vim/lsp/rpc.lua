-- vim.lsp.rpc: JSON-RPC with a server, over its standard streams or a socket.
local framing = require('vim.lsp._framing')
local log = require('vim.lsp.log')
local ErrorCodes = require('vim.lsp.protocol').ErrorCodes

local M = {}

M.client_errors = {
  'INVALID_SERVER_MESSAGE',
  'INVALID_SERVER_JSON',
  'NO_RESULT_CALLBACK_FOUND',
  'READ_ERROR',
  'NOTIFICATION_HANDLER_ERROR',
  'SERVER_REQUEST_HANDLER_ERROR',
  'SERVER_RESULT_CALLBACK_ERROR',
}
for code, name in ipairs(M.client_errors) do
  M.client_errors[name] = code
end

-- A field that is null is the same as an absent one to the protocol. In a list, null holds a place and stays.
local DECODING = { luanil = { object = true } }
local KILL_AFTER_MS = 2000

---@class vim.lsp.rpc.Dispatchers
---@field notification fun(method: string, params: any)
---@field server_request fun(method: string, params: any): any, lsp.ResponseError?
---@field on_exit fun(code: integer, signal: integer)
---@field on_error fun(code: integer, problem: any)

---@class vim.lsp.rpc.PublicClient
---@field request fun(method: string, params: any, callback: function, on_reply: fun(id: integer)?): boolean, integer?
---@field notify fun(method: string, params: any): boolean
---@field is_closing fun(): boolean
---@field terminate fun()

---@class (private) vim.lsp.rpc.Wire
---@field write fun(bytes: string)
---@field is_closing fun(): boolean
---@field terminate fun()

---@param code integer
---@param message string?
---@param data any
---@return lsp.ResponseError
function M.rpc_response_error(code, message, data)
  local name = assert(ErrorCodes[code], 'Invalid RPC error code')
  return setmetatable({ code = code, message = message or name, data = data }, { __tostring = M.format_rpc_error })
end

---@param err lsp.ResponseError
---@return string
function M.format_rpc_error(err)
  vim.validate('err', err, 'table')
  local text = ('RPC[Error] code_name = %s, message = %q'):format(ErrorCodes[err.code] or 'unknown', err.message or '')
  return err.data == nil and text or text .. ', data = ' .. vim.inspect(err.data)
end

---Makes a callback for `read_start()` that cuts a stream into messages.
---@param on_body fun(body: string)
---@param on_end function?
---@param on_problem fun(problem: string)?
---@return fun(problem: string?, chunk: string?)
function M.create_read_loop(on_body, on_end, on_problem)
  local feed, is_lost = framing.reader(on_body), false
  return function(problem, chunk)
    problem = not is_lost and (problem or (chunk and feed(chunk)))
    if problem then
      is_lost = true
      (on_problem or error)(problem)
    elseif not chunk and on_end then
      on_end()
    end
  end
end

---@class (private) vim.lsp.rpc.Session
---@field wire vim.lsp.rpc.Wire
---@field dispatchers vim.lsp.rpc.Dispatchers
---@field last_id integer
---@field awaited table<integer, { callback: function, on_reply: function? }>
local Session = {}
Session.__index = Session

---@param wire vim.lsp.rpc.Wire
---@param dispatchers table?
---@return vim.lsp.rpc.Session
function Session.new(wire, dispatchers)
  dispatchers = vim.tbl_extend('keep', dispatchers or {}, {
    notification = log.debug,
    server_request = function()
      return nil, M.rpc_response_error(ErrorCodes.MethodNotFound)
    end,
    on_exit = log.info,
    on_error = log.error,
  })
  return setmetatable({ wire = wire, dispatchers = dispatchers, last_id = 0, awaited = {} }, Session)
end

---@param message table
---@return boolean
function Session:send(message)
  if self.wire.is_closing() then
    return false
  end
  message.jsonrpc = '2.0'
  log.debug('rpc.send', message)
  self.wire.write(framing.wrap(vim.json.encode(message)))
  return true
end

---@param name string one of `client_errors`
---@param problem any
function Session:complain(name, problem)
  self.dispatchers.on_error(M.client_errors[name], problem)
end

---Calls `action`, and complains if it fails.
---@param name string
---@param action function
---@return boolean ok
---@return any ...
function Session:attempt(name, action, ...)
  local ok, result, err = pcall(action, ...)
  if not ok then
    self:complain(name, result)
  end
  return ok, result, err
end

---@param request { id: integer|string, method: string, params: any }
function Session:answer(request)
  -- A handler may yield until the user has chosen.
  coroutine.wrap(function()
    local handle = self.dispatchers.server_request
    local ok, result, err = self:attempt('SERVER_REQUEST_HANDLER_ERROR', handle, request.method, request.params)
    if not ok then
      err = M.rpc_response_error(ErrorCodes.InternalError, tostring(result))
    end
    local reply = { id = request.id, error = err }
    if not err then
      reply.result = vim.F.if_nil(result, vim.NIL)
    end
    self:send(reply)
  end)()
end

---@param reply { id: integer|string, result: any, error: any }
function Session:settle(reply)
  local id = tonumber(reply.id)
  local request, err = self.awaited[id], reply.error
  if not request then
    return self:complain('NO_RESULT_CALLBACK_FOUND', reply)
  end
  self.awaited[id] = nil
  if request.on_reply then
    request.on_reply(id)
  end
  if err then
    err = setmetatable(type(err) == 'table' and err or { message = tostring(err) }, { __tostring = M.format_rpc_error })
  end
  if not (err and err.code == ErrorCodes.RequestCancelled) then
    self:attempt('SERVER_RESULT_CALLBACK_ERROR', request.callback, err, reply.result)
  end
end

---@param body string
function Session:receive(body)
  local ok, message = self:attempt('INVALID_SERVER_JSON', vim.json.decode, body, DECODING)
  if not ok then
    return
  end
  log.debug('rpc.receive', message)
  local is_call = type(message) == 'table' and type(message.method) == 'string'
  if is_call and message.id then
    self:answer(message)
  elseif is_call then
    self:attempt('NOTIFICATION_HANDLER_ERROR', self.dispatchers.notification, message.method, message.params)
  elseif type(message) == 'table' and message.id then
    self:settle(message)
  else
    self:complain('INVALID_SERVER_MESSAGE', message)
  end
end

---@param on_end function?
---@return fun(problem: string?, chunk: string?)
function Session:listener(on_end)
  local receive = vim.schedule_wrap(function(body)
    self:receive(body)
  end)
  return M.create_read_loop(receive, on_end, function(problem)
    self:complain('READ_ERROR', problem)
    self.wire.terminate()
  end)
end

---@return vim.lsp.rpc.PublicClient
function Session:public()
  return {
    request = function(method, params, callback, on_reply)
      vim.validate('callback', callback, 'callable')
      self.last_id = self.last_id + 1
      local id = self.last_id
      if not self:send({ id = id, method = method, params = params }) then
        return false
      end
      self.awaited[id] = { callback = callback, on_reply = on_reply }
      return true, id
    end,
    notify = function(method, params)
      return self:send({ method = method, params = params })
    end,
    is_closing = self.wire.is_closing,
    terminate = self.wire.terminate,
  }
end

---Starts a server, and talks to it over its standard streams.
---@param cmd string[]
---@param dispatchers table?
---@param opts { cwd: string?, detached: boolean?, env: table<string, any>? }?
---@return vim.lsp.rpc.PublicClient
function M.start(cmd, dispatchers, opts)
  vim.validate('cmd', cmd, 'table')
  opts = opts or {}
  assert(not opts.cwd or vim.fn.isdirectory(opts.cwd) == 1, 'cwd must be a directory')
  log.info('Starting a server', cmd, opts)
  local process, has_exited
  local session = Session.new({
    write = function(bytes)
      process:write(bytes)
    end,
    is_closing = function()
      return has_exited or process:is_closing()
    end,
    terminate = function()
      process:kill('sigterm')
      vim.defer_fn(function()
        return has_exited or process:kill('sigkill')
      end, KILL_AFTER_MS)
    end,
  }, dispatchers)
  local started
  started, process = pcall(vim.system, cmd, {
    stdin = true,
    stdout = session:listener(),
    stderr = function(_, chunk)
      return chunk and log.error('rpc', cmd[1], 'stderr', chunk)
    end,
    cwd = opts.cwd,
    env = opts.env,
    detach = opts.detached ~= false,
  }, function(result)
    has_exited = true
    session.dispatchers.on_exit(result.code, result.signal)
  end)
  if not started then
    local reason = process:find('ENOENT') and 'it is not installed, or not on PATH' or process
    error(('Spawning language server with cmd: `%s` failed: %s'):format(vim.inspect(cmd), reason), 0)
  end
  return session:public()
end

---Tries the addresses of a host in turn.
---@param addresses { addr: string }[]
---@param port integer
---@param done fun(problem: string?, socket: userdata?)
local function connect_to_first(addresses, port, done)
  local socket = vim.uv.new_tcp()
  socket:connect(table.remove(addresses, 1).addr, port, function(problem)
    if not problem then
      return done(nil, socket)
    end
    socket:close()
    if #addresses == 0 then
      return done(problem)
    end
    connect_to_first(addresses, port, done)
  end)
end

---@param place string a host, or without a port the path of a socket
---@param port integer?
---@param done fun(problem: string?, socket: userdata?)
local function open_socket(place, port, done)
  if not port then
    local pipe = vim.uv.new_pipe(false)
    return pipe:connect(place, function(problem)
      done(problem, pipe)
    end)
  end
  vim.uv.getaddrinfo(place, nil, { socktype = 'stream' }, function(problem, addresses)
    if problem or #addresses == 0 then
      return done(problem or 'no address')
    end
    connect_to_first(addresses, port, done)
  end)
end

---Makes a `cmd` that reaches a running server.
---@param place string a host, or without a port the path of a socket
---@param port integer?
---@return fun(dispatchers: table?): vim.lsp.rpc.PublicClient
function M.connect(place, port)
  vim.validate('host_or_path', place, 'string')
  vim.validate('port', port, 'number', true)
  return function(dispatchers)
    local session, socket, is_closed
    local unsent = {}
    local function close()
      if not is_closed then
        is_closed = true
        if socket then
          socket:close()
        end
        session.dispatchers.on_exit(0, 0)
      end
    end
    session = Session.new({
      write = function(bytes)
        return socket and socket:write(bytes) or table.insert(unsent, bytes)
      end,
      is_closing = function()
        return is_closed == true
      end,
      terminate = close,
    }, dispatchers)
    open_socket(place, port, function(problem, opened)
      socket = opened
      if is_closed then
        return socket and socket:close()
      elseif problem then
        session:complain('READ_ERROR', ('could not connect to %s: %s'):format(place, problem))
        return close()
      end
      socket:read_start(session:listener(close))
      socket:write(table.concat(unsent))
    end)
    return session:public()
  end
end

return M
