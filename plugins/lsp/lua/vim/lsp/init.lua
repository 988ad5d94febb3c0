-- vim.lsp: starting clients, finding them, and sending to all of a buffer's at once.
local api = vim.api
local configs = require('vim.lsp._config')
local log = require('vim.lsp.log')
local position = require('vim.lsp._position')

local DEFAULT_TIMEOUT_MS = 1000

local submodules = {}
for name in
  ([[buf client codelens completion diagnostic handlers inlay_hint log protocol rpc semantic_tokens util
  _folding_range _snippet_grammar _tagfunc _watchfiles]]):gmatch('%S+')
do
  submodules[name] = true
end
local from_rpc = { client_errors = true, rpc_response_error = true }

local M = setmetatable({
  config = configs.config,
  enable = configs.enable,
  get_log_path = log.get_filename,
  log_levels = log.levels,
  set_log_level = log.set_level,
  util = require('vim.lsp.util'),
  _enabled_configs = configs.enabled,
  _submodules = submodules,
}, {
  __index = function(self, name)
    local value = submodules[name] and require('vim.lsp.' .. name) or from_rpc[name] and self.rpc[name] or nil
    rawset(self, name, value)
    return value
  end,
})

---@type table<string, fun(command: table, context: table)> the commands that run here and not on the server
M.commands = setmetatable({}, {
  __newindex = function(commands, name, action)
    assert(type(name) == 'string', 'The key for commands in `vim.lsp.commands` must be a string')
    assert(type(action) == 'function', 'Command added to `vim.lsp.commands` must be a function')
    rawset(commands, name, action)
  end,
})

---Status lines ask for clients all the time, and mostly before the code of a client is needed.
---@return table<integer, vim.lsp.Client>
local function running()
  local Client = package.loaded['vim.lsp.client']
  return type(Client) == 'table' and Client._running or {}
end

---@param id integer
---@return vim.lsp.Client?
function M.get_client_by_id(id)
  return running()[id]
end

---@param filter { id: integer?, bufnr: integer?, name: string?, method: string?, _uninitialized: boolean? }?
---@return vim.lsp.Client[]
function M.get_clients(filter)
  vim.validate('filter', filter, 'table', true)
  filter = filter or {}
  local buffer, found = filter.bufnr and position.buffer(filter.bufnr), {}
  for id, client in pairs(running()) do
    if
      (client.initialized or filter._uninitialized)
      and (not filter.id or id == filter.id)
      and (not buffer or client.attached_buffers[buffer])
      and (not filter.name or client.name == filter.name)
      and (not filter.method or client:supports_method(filter.method, buffer))
    then
      found[#found + 1] = client
    end
  end
  table.sort(found, function(left, right)
    return left.id < right.id
  end)
  return found
end

---@param id integer
---@return integer[]
function M.get_buffers_by_client_id(id)
  return vim.tbl_keys(running()[id] and running()[id].attached_buffers or {})
end

---@param id integer
---@return boolean
function M.client_is_stopped(id)
  return running()[id] == nil
end

---@param name string
---@return boolean
function M.is_enabled(name)
  return configs.enabled[name] ~= nil
end

---@param clients integer|vim.lsp.Client|(integer|vim.lsp.Client)[]
---@param force boolean?
function M.stop_client(clients, force)
  for _, client in ipairs(type(clients) == 'table' and not clients.id and clients or { clients }) do
    client = type(client) == 'table' and client or running()[client]
    if client then
      client:stop(force)
    end
  end
end

local function stop_all()
  local patient, timeout = {}, 0
  for _, client in ipairs(M.get_clients({ _uninitialized = true })) do
    client:stop()
    if client.flags.exit_timeout then
      patient[#patient + 1], timeout = client, math.max(timeout, client.flags.exit_timeout)
    end
  end
  local function have_exited()
    return not vim.iter(patient):any(function(client)
      return running()[client.id]
    end)
  end
  if not vim.wait(timeout, have_exited) then
    M.stop_client(patient, true)
  end
end

---@param config table
---@return integer? id
---@return string? problem
function M.start_client(config)
  local ok, client = pcall(M.client.create, config)
  if not ok then
    return nil, client
  end
  api.nvim_create_autocmd('VimLeavePre', { group = api.nvim_create_augroup('tenon.lsp.exit', {}), callback = stop_all })
  client:initialize()
  return client.id
end

---@param client vim.lsp.Client
---@param config table
---@return boolean
local function has_name_and_folders(client, config)
  if client.name ~= (config.name or type(config.cmd) == 'table' and vim.fs.basename(config.cmd[1])) then
    return false
  end
  local wanted, served = M.client._folders(config.workspace_folders or config.root_dir) or {}, {}
  for _, folder in ipairs(client.workspace_folders or {}) do
    served[folder.uri] = true
  end
  return (#wanted > 0 or not next(served))
    and vim.iter(wanted):all(function(folder)
      return served[folder.uri]
    end)
end

---@param config table
---@param opts { reuse_client: function?, bufnr: integer?, attach: boolean?, silent: boolean?, _root_markers: table? }?
---@return integer? id
function M.start(config, opts)
  opts = opts or {}
  local buffer = position.buffer(opts.bufnr)
  if not config.root_dir and opts._root_markers then
    config = vim.tbl_extend('force', config, { root_dir = vim.fs.root(buffer, opts._root_markers) })
  end
  if config.workspace_required and not config.root_dir and not config.workspace_folders then
    log.info(('%s needs a workspace, and none was found'):format(config.name))
    return nil
  end
  local id, problem
  for _, client in ipairs(opts.attach ~= false and M.get_clients({ _uninitialized = true }) or {}) do
    if not id and not client:is_stopped() and (opts.reuse_client or has_name_and_folders)(client, config) then
      id = client.id
    end
  end
  if not id then
    id, problem = M.start_client(config)
  end
  if problem and not opts.silent then
    vim.notify(problem, vim.log.levels.WARN)
  end
  return id and (opts.attach == false or M.buf_attach_client(buffer, id)) and id or nil
end

---@param buffer integer
---@param id integer
---@return boolean
function M.buf_attach_client(buffer, id)
  vim.validate('client_id', id, 'number')
  buffer = position.buffer(buffer)
  if not running()[id] or not api.nvim_buf_is_loaded(buffer) then
    return false
  end
  require('vim.lsp._attachment').attach(running()[id], buffer)
  return true
end

---@param buffer integer
---@param id integer
---@return boolean
function M.buf_is_attached(buffer, id)
  return running()[id] ~= nil and running()[id].attached_buffers[position.buffer(buffer)] == true
end

---@param buffer integer
---@param id integer
function M.buf_detach_client(buffer, id)
  vim.validate('client_id', id, 'number')
  buffer = position.buffer(buffer)
  if M.buf_is_attached(buffer, id) then
    require('vim.lsp._attachment').detach(running()[id], buffer)
  else
    vim.notify(('Buffer %d is not attached to client %d'):format(buffer, id))
  end
end

---@param method string
---@return string
function M._unsupported_method(method)
  return ('method %s is not supported by any of the servers registered for the current buffer'):format(method)
end

---@param buffer integer
---@param method string
---@param params (table|fun(client: vim.lsp.Client, buffer: integer): table?)?
---@param handler lsp.Handler? called for each server
---@param on_unsupported function?
---@return table<integer, integer> ids of the requests, by client
---@return fun() cancel
function M.buf_request(buffer, method, params, handler, on_unsupported)
  vim.validate('method', method, 'string')
  vim.validate('handler', handler, 'function', true)
  buffer = position.buffer(buffer)
  local clients, ids = M.get_clients({ bufnr = buffer, method = method }), {}
  if #clients == 0 and #M.get_clients({ bufnr = buffer }) > 0 then
    if on_unsupported then
      on_unsupported()
    else
      vim.notify(M._unsupported_method(method), vim.log.levels.ERROR)
    end
  end
  for _, client in ipairs(clients) do
    local own = params
    if type(params) == 'function' then
      own = params(client, buffer)
    end
    ids[client.id] = select(2, client:request(method, own, handler, buffer))
  end
  return ids,
    function()
      for _, client in ipairs(clients) do
        if client.requests[ids[client.id] or false] then
          client:cancel_request(ids[client.id])
        end
      end
    end
end

---@param buffer integer
---@param method string
---@param params (table|function)?
---@param handler fun(replies: table<integer, { err: lsp.ResponseError?, result: any }>, context: lsp.HandlerContext)
---@return fun() cancel
function M.buf_request_all(buffer, method, params, handler)
  local replies, awaited = {}, #M.get_clients({ bufnr = position.buffer(buffer), method = method })
  return (
    select(
      2,
      M.buf_request(buffer, method, params, function(err, result, context)
        replies[context.client_id], awaited =
          { err = err, error = err, result = result, context = context }, awaited - 1
        if awaited == 0 then
          handler(replies, context)
        end
      end)
    )
  )
end

---@param buffer integer
---@param method string
---@param params (table|function)?
---@param timeout integer? milliseconds
---@return table<integer, { err: lsp.ResponseError?, result: any }>? replies
---@return string? problem
function M.buf_request_sync(buffer, method, params, timeout)
  local replies
  local cancel = M.buf_request_all(buffer, method, params, function(all)
    replies = all
  end)
  local _, reason = vim.wait(timeout or DEFAULT_TIMEOUT_MS, function()
    return replies ~= nil or #M.get_clients({ bufnr = position.buffer(buffer), method = method }) == 0
  end, 10)
  if replies then
    return replies
  end
  cancel()
  return nil, reason == -2 and 'interrupted' or 'timeout'
end

---@param buffer integer?
---@param method string
---@param params any
---@return boolean # whether any server was sent it
function M.buf_notify(buffer, method, params)
  vim.validate('method', method, 'string')
  local sent = false
  for _, client in ipairs(M.get_clients({ bufnr = position.buffer(buffer) })) do
    sent = client:notify(method, params) or sent
  end
  return sent
end

---Takes the progress that has been reported since the last call.
---@return string
function M.status()
  local texts, percentage = {}, nil
  for _, client in ipairs(M.get_clients()) do
    for progress in client.progress do
      local value = progress.value
      if type(value) == 'table' and value.kind then
        texts[#texts + 1] = value.message and ('%s: %s'):format(value.title, value.message) or value.title
        percentage = value.percentage and math.max(percentage or 0, value.percentage) or percentage
      end
    end
  end
  return (percentage and ('%3d%%: '):format(percentage) or '') .. table.concat(texts, ', ')
end

for name, place in pairs({
  foldclose = { 'vim.lsp._folding_range', 'foldclose' },
  foldexpr = { 'vim.lsp._folding_range', 'foldexpr' },
  foldtext = { 'vim.lsp._folding_range', 'foldtext' },
  formatexpr = { 'vim.lsp._format', 'formatexpr' },
  omnifunc = { 'vim.lsp.completion', '_omnifunc' },
  tagfunc = { 'vim.lsp._tagfunc', 'find' },
  _buf_get_full_text = { 'vim.lsp._document', 'text' },
  _buf_get_line_ending = { 'vim.lsp._document', 'line_break' },
  _set_defaults = { 'vim.lsp._attachment', 'set_defaults' },
}) do
  M[name] = function(...)
    return require(place[1])[place[2]](...)
  end
end

-- Deprecated, and still called by plugins.

M.get_active_clients = M.get_clients

---@param buffer integer?
---@return table<integer, vim.lsp.Client> by id
function M.buf_get_clients(buffer)
  local by_id = {}
  for _, client in ipairs(M.get_clients({ bufnr = position.buffer(buffer) })) do
    by_id[client.id] = client
  end
  return by_id
end

---@param buffer integer?
---@param visit fun(client: vim.lsp.Client, id: integer, buffer: integer)
function M.for_each_buffer_client(buffer, visit)
  for id, client in pairs(M.buf_get_clients(buffer)) do
    visit(client, id, position.buffer(buffer))
  end
end

---@param handler function
---@param overrides table
---@return function
function M.with(handler, overrides)
  return function(err, result, context, config)
    return handler(err, result, context, vim.tbl_deep_extend('force', config or {}, overrides))
  end
end

return M
