-- vim.lsp.handlers: what is done with a server's requests and notifications, and by default with its replies.
local api = vim.api
local log = require('vim.lsp.log')
local protocol = require('vim.lsp.protocol')
local util = require('vim.lsp.util')

---@type table<string, lsp.Handler>
local M = {}

-- By MessageType.
local LEVELS = { 'ERROR', 'WARN', 'INFO', 'DEBUG', 'TRACE' }

---@param context lsp.HandlerContext
---@return string
local function name_of(context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  return client and client.name or ('id=%s'):format(context.client_id)
end

---Defines a handler that is spared errors, empty results and clients that have gone.
---@param method string
---@param handle fun(result: any, client: vim.lsp.Client, context: lsp.HandlerContext, config: table): any
local function on(method, handle)
  M[method] = function(err, result, context, config)
    local client = vim.lsp.get_client_by_id(context.client_id)
    if err and err.code ~= protocol.ErrorCodes.ContentModified then
      vim.notify(('%s: %s: %s'):format(name_of(context), err.code, err.message), vim.log.levels.ERROR)
    elseif not err and result and client then
      return handle(result, client, context, config or {})
    end
  end
end

for method, place in pairs({
  ['textDocument/codeLens'] = { 'codelens', 'on_codelens' },
  ['textDocument/diagnostic'] = { 'diagnostic', 'on_diagnostic' },
  ['textDocument/inlayHint'] = { 'inlay_hint', 'on_inlayhint' },
  ['textDocument/publishDiagnostics'] = { 'diagnostic', 'on_publish_diagnostics' },
  ['workspace/inlayHint/refresh'] = { 'inlay_hint', 'on_refresh' },
  ['workspace/semanticTokens/refresh'] = { 'semantic_tokens', '_refresh' },
}) do
  M[method] = function(...)
    return vim.lsp[place[1]][place[2]](...)
  end
end

on('$/progress', function(params, client)
  local value, titles = params.value, client.progress.pending
  local kind = type(value) == 'table' and value.kind or nil
  if kind then
    -- Only the first report of a task has its title.
    value.title = kind == 'begin' and value.title or titles[params.token] or value.title
    titles[params.token] = kind ~= 'end' and value.title or nil
  end
  client.progress:push(params)
  local data = { client_id = client.id, params = params }
  api.nvim_exec_autocmds('LspProgress', { pattern = kind, modeline = false, data = data })
end)

on('window/workDoneProgress/create', function()
  return vim.NIL
end)

on('window/logMessage', function(params)
  log[(LEVELS[params.type] or 'INFO'):lower()](params.message)
  return params
end)

on('window/showMessage', function(params, client)
  local text = ('LSP[%s][%s] %s'):format(client.name, protocol.MessageType[params.type], params.message)
  vim.notify(text, vim.log.levels[LEVELS[params.type] or 'INFO'])
  return params
end)

on('window/showMessageRequest', function(params, client, context)
  local waiter, is_main = coroutine.running()
  if not params.actions or #params.actions == 0 or not waiter or is_main then
    M['window/showMessage'](nil, params, context)
    return vim.NIL
  end
  local opts = { kind = 'lsp_message', prompt = ('%s: %s'):format(client.name, params.message) }
  function opts.format_item(action)
    return (action.title:gsub('\r?\n', ' '))
  end
  vim.ui.select(
    params.actions,
    opts,
    vim.schedule_wrap(function(choice)
      coroutine.resume(waiter, choice or vim.NIL)
    end)
  )
  return coroutine.yield()
end)

on('window/showDocument', function(params, client)
  if params.external then
    return { success = vim.ui.open(params.uri) ~= nil }
  end
  local opts = { reuse_win = true, focus = params.takeFocus }
  return { success = util.show_document({ uri = params.uri, range = params.selection }, client.offset_encoding, opts) }
end)

local WATCHED_FILES = 'workspace/didChangeWatchedFiles'

on('client/registerCapability', function(params, client)
  client.dynamic_capabilities:register(params.registrations)
  for _, registration in ipairs(params.registrations) do
    if registration.method == WATCHED_FILES then
      vim.lsp._watchfiles.register(registration, client.id)
    end
  end
  for buffer in pairs(client.attached_buffers) do
    vim.lsp._set_defaults(client, buffer)
  end
  return vim.NIL
end)

on('client/unregisterCapability', function(params, client)
  local gone = params.unregisterations -- so the specification spells it
  client.dynamic_capabilities:unregister(gone)
  for _, registration in ipairs(gone) do
    if registration.method == WATCHED_FILES then
      vim.lsp._watchfiles.unregister(registration, client.id)
    end
  end
  return vim.NIL
end)

on('workspace/applyEdit', function(params, client)
  local applied, problem = pcall(util.apply_workspace_edit, params.edit, client.offset_encoding)
  if not applied then
    client:_complain(problem)
  end
  return { applied = applied, failureReason = not applied and problem or nil }
end)

on('workspace/configuration', function(params, client)
  local values = {}
  for index, item in ipairs(params.items or {}) do
    local everything = next(client.settings) and client.settings or vim.empty_dict()
    values[index] = (item.section or '') == '' and everything or util.lookup_section(client.settings, item.section)
  end
  return values
end)

M['workspace/workspaceFolders'] = function(_, _, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  return client and client.workspace_folders or vim.NIL
end

on('workspace/executeCommand', function() end)

for _, method in ipairs({ 'formatting', 'rangeFormatting', 'rangesFormatting' }) do
  on('textDocument/' .. method, function(edits, client, context)
    if context.version and context.version ~= util.buf_versions[context.bufnr] then
      return vim.notify('[LSP] The text has changed since it was formatted, and is left as it is.', vim.log.levels.WARN)
    end
    util.apply_text_edits(edits, context.bufnr, client.offset_encoding)
  end)
end

on('textDocument/rename', function(edit, client)
  local applied, problem = pcall(util.apply_workspace_edit, edit, client.offset_encoding)
  if not applied then
    vim.notify(('LSP[%s]: %s'):format(client.name, problem), vim.log.levels.ERROR)
  end
end)

on('textDocument/documentHighlight', function(highlights, client, context)
  util.buf_highlight_references(context.bufnr, highlights, client.offset_encoding)
end)

on('textDocument/completion', function(result, client)
  local start = vim.fn.match(api.nvim_get_current_line():sub(1, vim.fn.col('.') - 1), '\\k*$')
  local prefix = api.nvim_get_current_line():sub(start + 1, vim.fn.col('.') - 1)
  vim.fn.complete(start + 1, vim.lsp.completion._lsp_to_complete_items(result, prefix, client.id))
end)

on('textDocument/hover', function(result, client, context, config)
  return require('vim.lsp._explain').show_hover({ { client = client, result = result } }, context.bufnr, config)
end)
on('textDocument/signatureHelp', function(result, client, context, config)
  return require('vim.lsp._explain').show_signatures({ { client = client, result = result } }, context.bufnr, config)
end)
M.hover, M.signature_help = M['textDocument/hover'], M['textDocument/signatureHelp']

for _, method in ipairs({ 'textDocument/documentSymbol', 'workspace/symbol' }) do
  on(method, function(symbols, client, context, config)
    require('vim.lsp._navigate').show_symbols({ { client = client, result = symbols } }, context, config)
  end)
end

---@param method string
---@param title string
---@param places fun(entry: table, context: lsp.HandlerContext): string, string, lsp.Range[] gives a URI and a text
local function list_hierarchy(method, title, places)
  M[method] = function(_, entries, context)
    if not entries then
      return
    end
    local client, items = vim.lsp.get_client_by_id(context.client_id), {}
    for _, entry in ipairs(entries) do
      local uri, text, ranges = places(entry, context)
      for _, range in ipairs(ranges) do
        local line = require('vim.lsp._position').rows_of(vim.uri_to_bufnr(uri))(range.start.line)
        local column = range.start.character
        column = line and client and vim.str_byteindex(line, client.offset_encoding, column, false) or column
        items[#items + 1] =
          { filename = vim.uri_to_fname(uri), text = text, lnum = range.start.line + 1, col = column + 1 }
      end
    end
    require('vim.lsp._locations').present({ title = title, items = items })
  end
end

list_hierarchy('callHierarchy/incomingCalls', 'LSP call hierarchy', function(call)
  return call.from.uri, call.from.name, call.fromRanges
end)
list_hierarchy('callHierarchy/outgoingCalls', 'LSP call hierarchy', function(call, context)
  -- The ranges lie in the caller.
  return vim.tbl_get(context, 'params', 'item', 'uri') or call.to.uri, call.to.name, call.fromRanges
end)
for _, method in ipairs({ 'typeHierarchy/subtypes', 'typeHierarchy/supertypes' }) do
  list_hierarchy(method, 'LSP type hierarchy', function(item)
    return item.uri, (item.detail or '') == '' and item.name or item.name .. ' ' .. item.detail, { item.range }
  end)
end

return M
