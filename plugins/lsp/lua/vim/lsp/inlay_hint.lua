-- vim.lsp.inlay_hint: types and parameter names, shown within the text.
local api = vim.api
local position = require('vim.lsp._position')
local versions = require('vim.lsp._document').versions

local M = {}

local METHOD = 'textDocument/inlayHint'

---@type boolean for buffers that have no setting of their own
local is_on_everywhere = false
---@type table<integer, boolean>
local is_on_in = {}

---@param id integer of a client
---@return integer
local function namespace_of(id)
  return api.nvim_create_namespace('nvim.lsp.inlayhint.' .. id)
end

---@param hint table
---@return table[] chunks
local function chunks_of(hint)
  local parts = type(hint.label) == 'table' and hint.label or { { value = hint.label } }
  local label = table.concat(vim.tbl_map(function(part)
    return part.value
  end, parts))
  local chunks = hint.paddingLeft and { { ' ' } } or {}
  chunks[#chunks + 1] = { label, 'LspInlayHint' }
  chunks[#chunks + 1] = hint.paddingRight and { ' ' } or nil
  return chunks
end

local subscriptions = require('vim.lsp._subscription')({
  name = 'inlayhint',
  method = METHOD,
  asks_on = { 'LspAttach', 'textDocument/didOpen', 'textDocument/didChange' },
  request = function(subscription, client)
    local buffer, count = subscription.buffer, api.nvim_buf_line_count(subscription.buffer)
    local ending = vim.bo[buffer].endofline and { line = count, character = 0 }
      or position.at(buffer, count - 1, #position.line(buffer, count - 1), client.offset_encoding)
    return METHOD, { range = { start = { line = 0, character = 0 }, ['end'] = ending } }
  end,
  receive = function(_, client, ...)
    client:_handler(METHOD)(...)
  end,
  drop = function(subscription, id)
    api.nvim_buf_clear_namespace(subscription.buffer, namespace_of(id), 0, -1)
  end,
  paint = function(subscription, id, first, last)
    local result, buffer = subscription.results[id], subscription.buffer
    if not result.painted then
      result.painted = {}
      api.nvim_buf_clear_namespace(buffer, namespace_of(id), 0, -1)
    end
    for row = first, math.min(last, api.nvim_buf_line_count(buffer) - 1) do
      if result.by_row[row] and not result.painted[row] then
        result.painted[row] = true
        local line, at = position.line(buffer, row), {}
        for _, hint in ipairs(result.by_row[row]) do
          local column = position.to_bytes(line, hint.position.character, result.encoding)
          at[column] = vim.list_extend(at[column] or {}, chunks_of(hint))
        end
        for column, chunks in pairs(at) do
          local look = { virt_text = chunks, virt_text_pos = 'inline' }
          api.nvim_buf_set_extmark(buffer, namespace_of(id), row, column, look)
        end
      end
    end
  end,
})

---@param err lsp.ResponseError?
---@param hints table[]?
---@param context lsp.HandlerContext
function M.on_inlayhint(err, hints, context)
  local subscription, client = subscriptions.by_buffer[context.bufnr], vim.lsp.get_client_by_id(context.client_id)
  if err or not (subscription and client) or context.version ~= versions[context.bufnr] then
    return
  end
  local by_row = {}
  for _, hint in ipairs(hints or {}) do
    by_row[hint.position.line] = by_row[hint.position.line] or {}
    table.insert(by_row[hint.position.line], hint)
  end
  subscription:show(client.id, { hints = hints or {}, by_row = by_row, encoding = client.offset_encoding })
end

---@param context lsp.HandlerContext
---@return vim.NIL
function M.on_refresh(_, _, context)
  for _, subscription in pairs(subscriptions.by_buffer) do
    subscription:refresh(context.client_id)
  end
  return vim.NIL
end

---@param filter { bufnr: integer?, range: lsp.Range? }?
---@return { bufnr: integer, client_id: integer, inlay_hint: table }[]
function M.get(filter)
  vim.validate('filter', filter, 'table', true)
  local wanted, range = filter and filter.bufnr and position.buffer(filter.bufnr), filter and filter.range
  local found = {}
  for buffer, subscription in vim.spairs(subscriptions.by_buffer) do
    for id, result in vim.spairs((wanted or buffer) == buffer and subscription.results or {}) do
      for _, hint in ipairs(result.hints) do
        local at = hint.position
        if not range or not (position.is_before(at, range.start) or position.is_before(range['end'], at)) then
          found[#found + 1] = { bufnr = buffer, client_id = id, inlay_hint = hint }
        end
      end
    end
  end
  return found
end

---@param filter { bufnr: integer? }?
---@return boolean
function M.is_enabled(filter)
  vim.validate('filter', filter, 'table', true)
  return vim.F.if_nil(is_on_in[filter and filter.bufnr and position.buffer(filter.bufnr) or 0], is_on_everywhere)
end

---@param buffer integer
local function update(buffer)
  if not M.is_enabled({ bufnr = buffer }) then
    subscriptions:stop(buffer)
  elseif #vim.lsp.get_clients({ bufnr = buffer }) > 0 then
    subscriptions:start(buffer):refresh()
  end
end

---@param enable boolean?
---@param filter { bufnr: integer? }?
function M.enable(enable, filter)
  vim.validate('enable', enable, 'boolean', true)
  vim.validate('filter', filter, 'table', true)
  local buffer = filter and filter.bufnr and position.buffer(filter.bufnr)
  if buffer then
    is_on_in[buffer] = enable ~= false
  else
    is_on_everywhere, is_on_in = enable ~= false, {}
  end
  vim.iter(buffer and { buffer } or api.nvim_list_bufs()):each(update)
  api.nvim_create_autocmd('LspAttach', {
    group = api.nvim_create_augroup('nvim.lsp.inlayhint', {}),
    callback = function(event)
      if not subscriptions.by_buffer[event.buf] then
        update(event.buf)
      end
    end,
  })
end

return M
