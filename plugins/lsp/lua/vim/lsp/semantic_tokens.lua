-- vim.lsp.semantic_tokens: colour from what a server knows of each name.
local api = vim.api
local position = require('vim.lsp._position')

local M = {}

local FULL, DELTA = 'textDocument/semanticTokens/full', 'textDocument/semanticTokens/full/delta'
local DEFAULT_DEBOUNCE_MS = 200
local NUMBERS_PER_TOKEN = 5

---@class vim.lsp.SemanticToken
---@field line integer
---@field start_col integer
---@field end_col integer
---@field type string
---@field modifiers table<string, true>
---@field marked boolean? whether it has been given its extmarks

---A reply stays a list of numbers, and only the rows that are looked at become tokens.
---@class (private) vim.lsp.TokenResult
---@field data integer[]
---@field id string? for asking what has changed since
---@field starts table<integer, integer> the index in `data` of each row's first token
---@field rows table<integer, vim.lsp.SemanticToken[]>
---@field legend { tokenTypes: string[], tokenModifiers: string[] }
---@field encoding vim.Encoding
---@field is_painted boolean?

---@type table<integer, table<integer, integer>> the debounce of each client that is started, by buffer
local started = {}

---@param id integer of a client
---@return integer
local function namespace_of(id)
  return api.nvim_create_namespace('nvim.lsp.semantic_tokens:' .. id)
end

---@param result vim.lsp.TokenResult
---@param buffer integer
---@param row integer
---@return vim.lsp.SemanticToken[]
local function tokens_on(result, buffer, row)
  local index, data = result.starts[row], result.data
  if not index or result.rows[row] then
    return result.rows[row] or {}
  end
  local tokens, line, start = {}, position.line(buffer, row), 0
  repeat
    start = start + data[index + 1]
    local kind, bits, modifiers = result.legend.tokenTypes[data[index + 3] + 1], data[index + 4], {}
    for place, name in ipairs(result.legend.tokenModifiers) do
      modifiers[name] = math.floor(bits / 2 ^ (place - 1)) % 2 == 1 or nil
    end
    tokens[#tokens + 1] = kind
      and {
        line = row,
        start_col = position.to_bytes(line, start, result.encoding),
        end_col = position.to_bytes(line, start + data[index + 2], result.encoding),
        type = kind,
        modifiers = modifiers,
      }
    index = index + NUMBERS_PER_TOKEN
  until data[index] ~= 0 or not data[index + 4]
  result.rows[row] = tokens
  return tokens
end

---@param old integer[]
---@param edits { start: integer, deleteCount: integer, data: integer[]? }[]
---@return integer[]
local function patched(old, edits)
  table.sort(edits, function(left, right)
    return left.start < right.start
  end)
  local new, kept = {}, 1
  for _, edit in ipairs(edits) do
    vim.list_extend(vim.list_extend(new, old, kept, edit.start), edit.data or {})
    kept = edit.start + edit.deleteCount + 1
  end
  return vim.list_extend(new, old, kept)
end

---@param token vim.lsp.SemanticToken
---@param buffer integer
---@param id integer of the client
---@param group string
---@param opts { priority: integer? }?
function M.highlight_token(token, buffer, id, group, opts)
  api.nvim_buf_set_extmark(buffer, namespace_of(id), token.line, token.start_col, {
    end_col = token.end_col,
    hl_group = group,
    priority = opts and opts.priority or vim.hl.priorities.semantic_tokens + 3,
    strict = false,
  })
end

---@param token vim.lsp.SemanticToken
---@param buffer integer
---@param id integer
local function mark(token, buffer, id)
  local filetype = vim.bo[buffer].filetype
  local function add(rank, ...)
    local group = table.concat({ '@lsp', ... }, '.'):gsub('[^%w_.@-]', '_'):gsub('%.$', '')
    M.highlight_token(token, buffer, id, group, { priority = vim.hl.priorities.semantic_tokens + rank })
  end
  token.marked = true
  add(0, 'type', token.type, filetype)
  for modifier in pairs(token.modifiers) do
    add(1, 'mod', modifier, filetype)
    add(2, 'typemod', token.type, modifier, filetype)
  end
  api.nvim_exec_autocmds(
    'LspTokenUpdate',
    { buffer = buffer, modeline = false, data = { token = token, client_id = id } }
  )
end

local subscriptions = require('vim.lsp._subscription')({
  name = 'semantic_tokens',
  method = FULL,
  asks_on = {},
  request = function(subscription, client)
    local last = subscription.results[client.id]
    if last and last.id and client:supports_method(DELTA, subscription.buffer) then
      return DELTA, { previousResultId = last.id }
    end
    return FULL, {}
  end,
  receive = function(subscription, client, err, reply)
    local last = subscription.results[client.id] or { data = {} }
    local legend = vim.tbl_get(client.server_capabilities, 'semanticTokensProvider', 'legend')
    if err or not reply or not legend then
      last.id = nil
      return
    end
    local data, starts, row = reply.edits and patched(last.data, reply.edits) or reply.data or {}, {}, 0
    for index = 1, #data - NUMBERS_PER_TOKEN + 1, NUMBERS_PER_TOKEN do
      row = row + data[index]
      starts[row] = starts[row] or index
    end
    local result = { data = data, id = reply.resultId, starts = starts, rows = {}, legend = legend }
    result.encoding = client.offset_encoding
    subscription:show(client.id, result)
  end,
  drop = function(subscription, id)
    api.nvim_buf_clear_namespace(subscription.buffer, namespace_of(id), 0, -1);
    (started[subscription.buffer] or {})[id] = nil
  end,
  paint = function(subscription, id, first, last)
    local result, buffer = subscription.results[id], subscription.buffer
    if not result.is_painted then
      result.is_painted = true
      api.nvim_buf_clear_namespace(buffer, namespace_of(id), 0, -1)
    end
    for row = first, math.min(last, api.nvim_buf_line_count(buffer) - 1) do
      for _, token in ipairs(result.starts[row] and tokens_on(result, buffer, row) or {}) do
        if not token.marked then
          mark(token, buffer, id)
        end
      end
    end
  end,
})

---@param buffer integer
---@param only integer? a client
local function refresh(buffer, only)
  for id in pairs(subscriptions.by_buffer[buffer] and started[buffer] or {}) do
    if (only or id) == id then
      subscriptions.by_buffer[buffer]:refresh(id)
    end
  end
end

---Asks again once typing pauses, for as long as `clients` are the buffer's.
---@param buffer integer
---@param clients table<integer, integer>
local function follow_changes(buffer, clients)
  local timer
  local function restart()
    if timer and not timer:is_closing() then
      timer:close()
    end
    if started[buffer] ~= clients or not next(clients) then
      started[buffer] = started[buffer] ~= clients and started[buffer] or nil
      return true
    end
    timer = vim.defer_fn(function()
      refresh(buffer)
    end, math.max(unpack(vim.tbl_values(clients))))
  end
  api.nvim_buf_attach(buffer, false, {
    on_lines = restart,
    on_reload = restart,
    on_detach = function()
      started[buffer] = nil
    end,
  })
end

---@param buffer integer
---@param id integer of a client
---@param opts { debounce: integer? }?
function M.start(buffer, id, opts)
  vim.validate('client_id', id, 'number')
  buffer = position.buffer(buffer)
  local client = vim.lsp.get_client_by_id(id)
  local problem = not client and ('No client with id %d'):format(id)
    or not client.attached_buffers[buffer] and ('Client with id %d not attached to buffer %d'):format(id, buffer)
    or not vim.tbl_get(client.server_capabilities or {}, 'semanticTokensProvider', 'full')
      and 'Server does not support semantic tokens'
  if problem then
    return vim.notify('[LSP] ' .. problem, vim.log.levels.WARN)
  elseif not started[buffer] then
    started[buffer] = {}
    follow_changes(buffer, started[buffer])
  end
  started[buffer][id] = opts and opts.debounce or DEFAULT_DEBOUNCE_MS
  subscriptions:start(buffer):refresh(id)
end

---@param buffer integer
---@param id integer of a client
function M.stop(buffer, id)
  vim.validate('client_id', id, 'number')
  local subscription = subscriptions.by_buffer[position.buffer(buffer)]
  if subscription then
    subscription:drop(id)
  end
end

---@param buffer integer? by default, all
function M.force_refresh(buffer)
  for each, subscription in pairs(subscriptions.by_buffer) do
    if not buffer or each == position.buffer(buffer) then
      for _, result in pairs(subscription.results) do
        result.id = nil
      end
      refresh(each)
    end
  end
end

---@param context lsp.HandlerContext
---@return vim.NIL
function M._refresh(_, _, context)
  for buffer in pairs(subscriptions.by_buffer) do
    refresh(buffer, context.client_id)
  end
  return vim.NIL
end

---@param buffer integer?
---@param row integer?
---@param column integer?
---@return table[]? # tokens, each with its `client_id`
function M.get_at_pos(buffer, row, column)
  buffer = position.buffer(buffer)
  local subscription, found = subscriptions.by_buffer[buffer], {}
  if not row or not column then
    row, column = vim.fn.line('.') - 1, vim.fn.col('.') - 1
  end
  for id, result in vim.spairs(subscription and subscription.results or {}) do
    for _, token in ipairs(tokens_on(result, buffer, row)) do
      if token.start_col <= column and column < token.end_col then
        found[#found + 1] = vim.tbl_extend('force', token, { client_id = id })
      end
    end
  end
  return subscription and found
end

-- Plugins that colour copies of a buffer's lines read all its tokens from here.
M.__STHighlighter = {
  active = setmetatable({}, {
    __index = function(_, buffer)
      local subscription, states = subscriptions.by_buffer[buffer], {}
      for id, result in pairs(subscription and subscription.results or {}) do
        local all = {}
        for row in vim.spairs(result.starts) do
          vim.list_extend(all, tokens_on(result, buffer, row))
        end
        states[id] = { namespace = namespace_of(id), current_result = { highlights = all } }
      end
      return subscription and { bufnr = buffer, client_state = states }
    end,
  }),
}

return M
