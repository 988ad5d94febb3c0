-- vim.lsp.diagnostic: diagnostics that a server pushes or is asked for, handed to vim.diagnostic.
local api = vim.api
local position = require('vim.lsp._position')
local protocol = require('vim.lsp.protocol')

local M = {}

---@type table<integer, table<boolean, integer>> by client, and by whether they are pulled
local namespaces = {}

---@param id integer of a client
---@param is_pull boolean?
---@return integer
function M.get_namespace(id, is_pull)
  vim.validate('client_id', id, 'number')
  is_pull, namespaces[id] = is_pull or false, namespaces[id] or {}
  if not namespaces[id][is_pull] then
    local client = vim.lsp.get_client_by_id(id)
    local name = ('nvim.lsp.%s.%d%s'):format(client and client.name or 'unknown', id, is_pull and '.pull' or '')
    namespaces[id][is_pull] = api.nvim_create_namespace(name)
  end
  return namespaces[id][is_pull]
end

---@param given table a Diagnostic
---@param rows fun(row: integer): string?
---@param encoding vim.Encoding
---@return vim.Diagnostic
local function convert(given, rows, encoding)
  local function column(place)
    local line = rows(place.line)
    return line and position.to_bytes(line, place.character, encoding) or place.character
  end
  local tags
  for _, tag in ipairs(given.tags or {}) do
    tags = tags or {}
    tags[(protocol.DiagnosticTag[tag] or 'unknown'):lower()] = true
  end
  local start, finish = given.range.start, given.range['end']
  return {
    lnum = start.line,
    col = column(start),
    end_lnum = finish.line,
    end_col = column(finish),
    severity = vim.diagnostic.severity[given.severity or 0] and given.severity or vim.diagnostic.severity.ERROR,
    message = tostring(given.message),
    source = given.source,
    code = given.code,
    _tags = tags,
    user_data = { lsp = given },
  }
end

---@param diagnostics vim.Diagnostic[]
---@return table[]
function M.from(diagnostics)
  return vim.tbl_map(function(item)
    return type(item.user_data) == 'table' and item.user_data.lsp
      or {
        range = {
          start = { line = item.lnum, character = item.col },
          ['end'] = { line = item.end_lnum, character = item.end_col },
        },
        severity = item.severity,
        message = item.message,
        source = item.source,
        code = item.code,
      }
  end, diagnostics)
end

---@param uri string
---@param id integer
---@param diagnostics table[]
---@param is_pull boolean
local function store(uri, id, diagnostics, is_pull)
  local path, client = vim.uri_to_fname(uri), vim.lsp.get_client_by_id(id)
  if #diagnostics == 0 and vim.fn.bufexists(path) == 0 then
    return
  end
  local buffer, encoding = vim.fn.bufadd(path), client and client.offset_encoding or 'utf-16'
  local rows = #diagnostics > 0 and position.rows_of(buffer)
  vim.diagnostic.set(
    M.get_namespace(id, is_pull),
    buffer,
    vim.tbl_map(function(given)
      return convert(given, rows, encoding)
    end, diagnostics)
  )
end

---@param params { uri: string, diagnostics: table[] }
---@param context lsp.HandlerContext
function M.on_publish_diagnostics(_, params, context)
  store(params.uri, context.client_id, params.diagnostics, false)
end

---@param err lsp.ResponseError?
---@param report { kind: string, items: table[]?, relatedDocuments: table? }?
---@param context lsp.HandlerContext
function M.on_diagnostic(err, report, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  if err then
    local should_retry = err.code == protocol.ErrorCodes.ServerCancelled and (err.data or {}).retriggerRequest ~= false
    return client and should_retry and client:request(context.method, context.params, nil, context.bufnr)
  end
  for uri, each in
    pairs(vim.tbl_extend('force', report and report.relatedDocuments or {}, {
      [context.params.textDocument.uri] = report,
    }))
  do
    if each.kind ~= 'unchanged' then
      store(uri, context.client_id, each.items or {}, true)
    end
  end
end

local pulled = require('vim.lsp._subscription')({
  name = 'diagnostic',
  method = 'textDocument/diagnostic',
  asks_on = { 'textDocument/didOpen', 'textDocument/didChange' },
  request = function(_, client)
    local provider = client.server_capabilities.diagnosticProvider
    return 'textDocument/diagnostic', { identifier = type(provider) == 'table' and provider.identifier or nil }
  end,
  receive = function(_, client, ...)
    client:_handler('textDocument/diagnostic')(...)
  end,
})

---Has a buffer's diagnostics pulled after each change.
---@param buffer integer
function M._enable(buffer)
  pulled:start(buffer)
end

---@param id integer of a client
---@param buffer integer? by default, all
function M._clear(id, buffer)
  for _, namespace in pairs(namespaces[id] or {}) do
    vim.diagnostic.reset(namespace, buffer)
  end
end

---Deprecated, and still called by plugins.
---@param buffer integer?
---@param row integer?
---@param opts { severity: any }?
---@param id integer?
---@return table[]
function M.get_line_diagnostics(buffer, row, opts, id)
  local filter = { lnum = row or vim.fn.line('.') - 1, severity = opts and opts.severity }
  filter.namespace = id and M.get_namespace(id, false)
  return M.from(vim.diagnostic.get(position.buffer(buffer), filter))
end

return M
