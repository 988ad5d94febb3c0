-- vim.lsp.client: one running server, from `initialize` to its exit.
local api = vim.api
local attachment = require('vim.lsp._attachment')
local document = require('vim.lsp._document')
local log = require('vim.lsp.log')
local position = require('vim.lsp._position')
local protocol = require('vim.lsp.protocol')
local rpc = require('vim.lsp.rpc')

local DEFAULT_TIMEOUT_MS = 1000
local SLOW_START_MS = 15000
local PROGRESS_KEPT = 50
local MAX_COMPLAINT_BYTES = 300
local SIGTERM = 15
-- Older plugins call these with a dot.
local ALSO_WITHOUT_SELF =
  { 'cancel_request', 'is_stopped', 'notify', 'on_attach', 'request', 'request_sync', 'stop', 'supports_method' }
-- Methods that are registered as an option of another.
local REGISTERED_WITH = {
  ['codeAction/resolve'] = { 'textDocument/codeAction', 'resolveProvider' },
  ['inlayHint/resolve'] = { 'textDocument/inlayHint', 'resolveProvider' },
  ['textDocument/prepareRename'] = { 'textDocument/rename', 'prepareProvider' },
  ['textDocument/rangesFormatting'] = { 'textDocument/rangeFormatting', 'rangesSupport' },
}

---@class vim.lsp.Client
---@field id integer
---@field name string
---@field config table
---@field rpc vim.lsp.rpc.PublicClient
---@field attached_buffers table<integer, true>
---@field capabilities table
---@field commands table<string, function>
---@field dynamic_capabilities vim.lsp.DynamicCapabilities
---@field flags table
---@field get_language_id fun(buffer: integer, filetype: string): string
---@field handlers table<string, lsp.Handler>
---@field initialized true?
---@field offset_encoding vim.Encoding
---@field progress table a ring buffer, whose field `pending` has the title of each task
---@field registrations table<string, lsp.Registration[]>
---@field requests table<integer, { type: string, bufnr: integer, method: string }>
---@field root_dir string?
---@field server_capabilities table?
---@field server_info table?
---@field settings table
---@field workspace_folders { uri: string, name: string }[]?
---@field private _complaints table<string|integer, true> those that have been shown
---@field private _is_stopping boolean
local Client = {}
Client.__index = Client

---@type table<integer, vim.lsp.Client> those that have not exited, by id
Client._running = {}
local last_id = 0

---@param action function
---@return function # calls `action` at once, or soon if it is called in a fast event
local function outside_fast_events(action)
  local later = vim.schedule_wrap(action)
  return function(...)
    return (vim.in_fast_event() and later or action)(...)
  end
end

---@param folders (string|table[])? a root, or folders as the protocol has them
---@return { uri: string, name: string }[]?
function Client._folders(folders)
  return type(folders) == 'string' and { { uri = vim.uri_from_fname(folders), name = folders } } or folders
end

---@param config table
local function validate(config)
  vim.validate('config', config, 'table')
  for kind, fields in pairs({
    table = 'capabilities cmd_env commands flags handlers settings workspace_folders',
    string = 'cmd_cwd name offset_encoding',
    callable = 'before_init get_language_id on_error',
  }) do
    for field in fields:gmatch('%S+') do
      vim.validate(field, config[field], kind, true)
    end
  end
  vim.validate('cmd', config.cmd, { 'table', 'function' })
end

---Starts the server. An error is raised if that fails.
---@param config table
---@return vim.lsp.Client
function Client.create(config)
  validate(config)
  last_id = last_id + 1
  local program = type(config.cmd) == 'table' and vim.fs.basename(config.cmd[1])
  local self = setmetatable({
    id = last_id,
    name = config.name or program or tostring(last_id),
    config = config,
    attached_buffers = {},
    capabilities = vim.tbl_deep_extend('force', protocol.make_client_capabilities(), config.capabilities or {}),
    commands = config.commands or {},
    flags = config.flags or {},
    get_language_id = config.get_language_id or function(_, filetype)
      return filetype
    end,
    handlers = config.handlers or {},
    offset_encoding = config.offset_encoding or 'utf-16',
    progress = vim.ringbuf(PROGRESS_KEPT),
    registrations = {},
    requests = {},
    root_dir = config.root_dir,
    settings = config.settings or {},
    workspace_folders = Client._folders(config.workspace_folders or config.root_dir),
    _complaints = {},
    _is_stopping = false,
  }, Client)
  self.progress.pending = {}
  self.dynamic_capabilities = require('vim.lsp._registrations').new(self)
  for _, name in ipairs(ALSO_WITHOUT_SELF) do
    self[name] = function(first, ...)
      if getmetatable(first) == Client then
        return Client[name](first, ...)
      end
      return Client[name](self, first, ...)
    end
  end
  self.rpc = self:_connect()
  Client._running[self.id] = self
  return self
end

---@return vim.lsp.rpc.PublicClient
function Client:_connect()
  local config = self.config
  local dispatchers = {
    notification = outside_fast_events(function(method, params)
      self:_dispatch(method, params)
    end),
    server_request = function(method, params)
      if not self:_handler(method) then
        return nil, rpc.rpc_response_error(protocol.ErrorCodes.MethodNotFound)
      end
      return self:_dispatch(method, params)
    end,
    on_error = outside_fast_events(function(code, problem)
      self:_on_error(code, problem)
    end),
    -- Scheduled like the messages, so that it comes after the last of them.
    on_exit = vim.schedule_wrap(function(code, signal)
      self:_on_exit(code, signal)
    end),
  }
  if type(config.cmd) == 'function' then
    return config.cmd(dispatchers, config)
  end
  return rpc.start(config.cmd, dispatchers, { cwd = config.cmd_cwd, env = config.cmd_env, detached = config.detached })
end

---Logs a problem, and shows it unless one with the same key was shown before.
---@param text string
---@param key (string|integer)?
function Client:_complain(text, key)
  log.error(self.name, text)
  key = key or text
  if not self._complaints[key] then
    self._complaints[key] = true
    vim.notify(('LSP[%s]: %s'):format(self.name, text), vim.log.levels.ERROR)
  end
end

---Calls `action`, and complains if it fails.
---@param action function
function Client:_attempt(action, ...)
  local ok, problem = pcall(action, ...)
  if not ok then
    self:_complain(tostring(problem))
  end
end

---@param name string a field of the configuration that has a function, or a list of them
function Client:_call_hooks(name, ...)
  local hooks = self.config[name]
  for _, hook in ipairs(vim.is_callable(hooks) and { hooks } or hooks or {}) do
    self:_attempt(hook, ...)
  end
end

---@param code integer one of `vim.lsp.rpc.client_errors`
---@param problem any
function Client:_on_error(code, problem)
  local text = type(problem) == 'string' and problem or vim.inspect(problem, { newline = ' ', indent = '' })
  local is_nonsense = code <= rpc.client_errors.READ_ERROR
  if is_nonsense then
    self:_complain(('%s: %s'):format(rpc.client_errors[code], text:sub(1, MAX_COMPLAINT_BYTES)), 'nonsense')
  else
    self:_complain(('%s: %s'):format(rpc.client_errors[code], text))
  end
  self:_call_hooks('on_error', code, problem)
end

---@param code integer
---@param signal integer
function Client:_on_exit(code, signal)
  if not Client._running[self.id] then
    return
  end
  local was_asked = self._is_stopping
  self._is_stopping = true
  for buffer in pairs(self.attached_buffers) do
    attachment.detach(self, buffer)
  end
  Client._running[self.id] = nil
  vim.lsp.diagnostic._clear(self.id)
  if package.loaded['vim.lsp._watchfiles'] then
    vim.lsp._watchfiles.cancel(self.id)
  end
  self:_call_hooks('on_exit', code, signal, self.id)
  local has_failed = code ~= 0 or (signal ~= 0 and signal ~= SIGTERM)
  if has_failed and not was_asked and not self._complaints.nonsense then
    local text = 'Client %s quit with exit code %d and signal %d. Check log for errors: %s'
    vim.notify(text:format(self.name, code, signal, log.get_filename()), vim.log.levels.WARN)
  end
end

---@param method string
---@return lsp.Handler?
function Client:_handler(method)
  return self.handlers[method] or vim.lsp.handlers[method]
end

---@param method string
---@param params any
---@return any result
---@return lsp.ResponseError? err
function Client:_dispatch(method, params)
  local handler = self:_handler(method)
  if handler then
    return handler(nil, params, { method = method, client_id = self.id })
  end
end

---@param buffer integer
---@return string
function Client:_language_of(buffer)
  return self.get_language_id(buffer, vim.bo[buffer].filetype)
end

function Client:initialize()
  local root = self.workspace_folders and self.workspace_folders[1]
  local params = {
    processId = vim.uv.os_getpid(),
    -- Servers that adapt to their client know this name, and the API is Neovim's.
    clientInfo = { name = 'Neovim', version = tostring(vim.version()) },
    rootPath = root and vim.uri_to_fname(root.uri) or vim.NIL,
    rootUri = root and root.uri or vim.NIL,
    workspaceFolders = self.workspace_folders or vim.NIL,
    initializationOptions = self.config.init_options,
    capabilities = self.capabilities,
    trace = vim.list_contains({ 'messages', 'verbose' }, self.config.trace) and self.config.trace or 'off',
    workDoneToken = '1',
  }
  self:_call_hooks('before_init', params, self.config)
  vim.defer_fn(function()
    if not self.initialized and not self:is_stopped() then
      self:_complain(('the server has not answered in %d seconds'):format(SLOW_START_MS / 1000), 'nonsense')
    end
  end, SLOW_START_MS)
  self.rpc.request(
    'initialize',
    params,
    outside_fast_events(function(err, result)
      self:_on_initialized(err, result)
    end)
  )
end

---@param err lsp.ResponseError?
---@param result any
function Client:_on_initialized(err, result)
  local offered = not err and type(result) == 'table' and result.capabilities
  self.server_capabilities = type(offered) == 'table' and protocol.resolve_capabilities(offered) or nil
  if not self.server_capabilities then
    self:_complain('initialize failed: ' .. (err and tostring(err.message or err) or 'the reply has no capabilities'))
    return self:stop(true)
  end
  local encoding = offered.positionEncoding
  self.offset_encoding = vim.list_contains({ 'utf-8', 'utf-16', 'utf-32' }, encoding) and encoding
    or self.offset_encoding
  self.server_info, self.initialized = result.serverInfo, true
  self.rpc.notify('initialized', vim.empty_dict())
  if next(self.settings) then
    self:notify('workspace/didChangeConfiguration', { settings = self.settings })
  end
  self:_call_hooks('on_init', self, result)
  for _, buffer in ipairs(vim.tbl_keys(self.attached_buffers)) do
    self:on_attach(buffer)
  end
end

---@param buffer integer
function Client:on_attach(buffer)
  attachment.activate(self, buffer)
end

---@param id integer
---@param state 'pending'|'cancel'|'complete'
function Client:_track(id, state)
  local request = self.requests[id]
  if request then
    request.type = state
    api.nvim_exec_autocmds('LspRequest', {
      buffer = api.nvim_buf_is_valid(request.bufnr) and request.bufnr or nil,
      modeline = false,
      data = { client_id = self.id, request_id = id, request = request },
    })
    if state == 'complete' then
      self.requests[id] = nil
    end
  end
end

---@param method string
---@param params table?
---@param handler lsp.Handler?
---@param buffer integer?
---@return boolean sent
---@return integer? id
function Client:request(method, params, handler, buffer)
  handler = handler or self:_handler(method)
  assert(handler, ('not found: %q request handler for client %q.'):format(method, self.name))
  buffer = position.buffer(buffer)
  document.flush(self)
  local context = { method = method, client_id = self.id, bufnr = buffer, params = params }
  context.version = document.versions[buffer]
  -- A server in this process may answer before the request has its id, and need not report its reply.
  local id, is_answered
  local function on_reply()
    is_answered = true
    return id and self:_track(id, 'complete')
  end
  local sent
  sent, id = self.rpc.request(
    method,
    params,
    outside_fast_events(function(err, result)
      on_reply()
      handler(err, result, context)
    end),
    outside_fast_events(on_reply)
  )
  if sent and id and not is_answered then
    self.requests[id] = { bufnr = buffer, method = method }
    self:_track(id, 'pending')
  end
  return sent, id
end

---@param method string
---@param params table?
---@param timeout integer? milliseconds
---@param buffer integer?
---@return { err: lsp.ResponseError?, result: any }? reply
---@return string? problem
function Client:request_sync(method, params, timeout, buffer)
  local reply
  local sent, id = self:request(method, params, function(err, result)
    reply = { err = err, result = result }
  end, buffer)
  if not sent then
    return nil
  end
  local _, reason = vim.wait(timeout or DEFAULT_TIMEOUT_MS, function()
    return reply ~= nil or not Client._running[self.id]
  end, 10)
  if reply then
    return reply
  elseif id then
    self:cancel_request(id)
  end
  return nil, reason == -1 and 'timeout' or reason and 'interrupted' or 'the server has exited'
end

---Sends a notification, ahead of any changes that are held back.
---@param method string
---@param params table?
---@param buffer integer? the one that it is about
---@return boolean
function Client:_send(method, params, buffer)
  if not Client._running[self.id] or self.rpc.notify(method, params) == false then
    return false
  end
  vim.schedule(function()
    if not buffer or api.nvim_buf_is_valid(buffer) then
      local data = { client_id = self.id, method = method, params = params }
      api.nvim_exec_autocmds('LspNotify', { buffer = buffer, modeline = false, data = data })
    end
  end)
  return true
end

---@param method string
---@param params table?
---@return boolean sent
function Client:notify(method, params)
  document.flush(self)
  return self:_send(method, params)
end

---@param id integer
---@return boolean sent
function Client:cancel_request(id)
  vim.validate('id', id, 'number')
  self:_track(id, 'cancel')
  return self.rpc.notify('$/cancelRequest', { id = id })
end

---Asks the server to shut down. The second time, or with `force`, it is made to.
---@param force boolean?
function Client:stop(force)
  local is_polite = not force and self.initialized and not self._is_stopping
  self._is_stopping = true
  if self.rpc.is_closing() then
    return
  elseif not is_polite then
    return self.rpc.terminate()
  end
  self.rpc.request('shutdown', nil, function(err)
    if err then
      self.rpc.terminate()
    else
      self.rpc.notify('exit')
    end
  end)
end

---@return boolean
function Client:is_stopped()
  return self._is_stopping or self.rpc.is_closing()
end

---@param method string
---@param buffer (integer|{ bufnr: integer? })?
---@return boolean # true for a method that the specification does not have
function Client:supports_method(method, buffer)
  local path = protocol._request_name_to_capability[method]
  if not path or vim.tbl_get(self.server_capabilities or {}, unpack(path)) then
    return true
  end
  local main, option = unpack(REGISTERED_WITH[method] or { method })
  local dynamic, place = self.dynamic_capabilities, type(buffer) == 'table' and buffer or { bufnr = buffer }
  local registration = dynamic:supports_registration(main) and dynamic:get(main, place)
  return registration and (not option or vim.tbl_get(registration, 'registerOptions', option) == true) or false
end

---Runs a command here if it has a function, and otherwise on the server.
---@param command { command: string, title: string?, arguments: any[]? }
---@param context { bufnr: integer? }?
---@param handler lsp.Handler?
function Client:exec_cmd(command, context, handler)
  context = vim.tbl_extend('force', context or {}, { client_id = self.id })
  context.bufnr = position.buffer(context.bufnr)
  local name = command.command
  local own = self.commands[name] or vim.lsp.commands[name]
  if own then
    return own(command, context)
  end
  local offered = vim.list_slice(vim.tbl_get(self.server_capabilities, 'executeCommandProvider', 'commands') or {})
  for _, registration in ipairs(self.registrations['workspace/executeCommand'] or {}) do
    vim.list_extend(offered, vim.tbl_get(registration, 'registerOptions', 'commands') or {})
  end
  if vim.list_contains(offered, name) then
    self:request('workspace/executeCommand', { command = name, arguments = command.arguments }, handler, context.bufnr)
  else
    local text = 'Language server `%s` does not support command `%s`. It may need a plugin.'
    vim.notify_once(text:format(self.name, name), vim.log.levels.WARN)
  end
end

return Client
