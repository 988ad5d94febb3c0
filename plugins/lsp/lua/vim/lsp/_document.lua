-- A buffer as its servers know it: which have it, and the changes that each has yet to hear of.
local api = vim.api
local sync = require('vim.lsp.sync')
local protocol = require('vim.lsp.protocol')
local SyncKind = protocol.TextDocumentSyncKind

local M = {}

local DEFAULT_DEBOUNCE_MS = 150
local WILL_SAVE_TIMEOUT_MS = 1000
local LINE_BREAKS = { unix = '\n', dos = '\r\n', mac = '\r' }

---@type table<integer, integer> b:changedtick at the last change, by buffer
M.versions = setmetatable({}, {
  __index = function()
    return 0
  end,
})

---@class (private) vim.lsp.Reader one server's view of a document
---@field client vim.lsp.Client
---@field uri string what it was opened as
---@field language string
---@field unsent lsp.ContentChange[]|true|nil true stands for the whole text
---@field sent_at number? milliseconds
---@field timer uv.Timer?

---@class (private) vim.lsp.Document
---@field buffer integer
---@field lines string[] the text before the change that is being reported
---@field line_break string
---@field has_last_break boolean
---@field readers table<integer, vim.lsp.Reader> by client
---@field group integer of its autocommands
local Document = {}
Document.__index = Document

---@type table<integer, vim.lsp.Document>
local documents = {}

---@param buffer integer
---@return string
function M.line_break(buffer)
  return LINE_BREAKS[vim.bo[buffer].fileformat]
end

---@param buffer integer
---@return string
function M.text(buffer)
  local line_break = M.line_break(buffer)
  local text = table.concat(api.nvim_buf_get_lines(buffer, 0, -1, true), line_break)
  return vim.bo[buffer].endofline and text .. line_break or text
end

---@param client vim.lsp.Client
---@return integer
local function sync_kind(client)
  local kind = vim.tbl_get(client.server_capabilities, 'textDocumentSync', 'change') or SyncKind.None
  return kind == SyncKind.Incremental and client.flags.allow_incremental_sync == false and SyncKind.Full or kind
end

function Document:read()
  self.lines = api.nvim_buf_get_lines(self.buffer, 0, -1, true)
  self.line_break, self.has_last_break = M.line_break(self.buffer), vim.bo[self.buffer].endofline
end

---@return string
function Document:text()
  return table.concat(self.lines, self.line_break) .. (self.has_last_break and self.line_break or '')
end

---@param reader vim.lsp.Reader
function Document:flush(reader)
  local changes = reader.unsent
  if reader.timer then
    reader.timer:close()
  end
  reader.unsent, reader.timer = nil, nil
  if changes then
    reader.sent_at = vim.uv.now()
    reader.client:_send('textDocument/didChange', {
      textDocument = { uri = reader.uri, version = M.versions[self.buffer] },
      contentChanges = changes == true and { { text = self:text() } } or changes,
    }, self.buffer)
  end
end

---The first change after a pause is sent at once. Those that follow soon are sent together.
---@param reader vim.lsp.Reader
function Document:flush_soon(reader)
  local debounce = reader.client.flags.debounce_text_changes or DEFAULT_DEBOUNCE_MS
  if debounce == 0 then
    self:flush(reader)
  elseif not reader.timer then
    reader.timer = vim.uv.new_timer()
    local wait = math.max(0, (reader.sent_at or 0) + debounce - vim.uv.now())
    reader.timer:start(
      wait,
      0,
      vim.schedule_wrap(function()
        self:flush(reader)
      end)
    )
  end
end

---@param lines string[]
---@param first integer
---@param last integer
---@param new string[]
local function splice(lines, first, last, new)
  local count, growth = #lines, #new - (last - first)
  if growth ~= 0 then
    table.move(lines, last + 1, count, last + 1 + growth)
  end
  for index = count, count + growth + 1, -1 do
    lines[index] = nil
  end
  table.move(new, 1, #new, first + 1, lines)
end

---@param first integer
---@param last integer
---@param new_last integer
function Document:change(first, last, new_last)
  local lines = self.lines
  last = math.min(last, #lines)
  if last == #lines and first > 0 and (first == last or first == new_last) and not self.has_last_break then
    first = first - 1 -- no position follows the last line, so the line before takes part
  end
  local is_emptied = first == 0 and last == #lines and new_last == 0
  local old = vim.list_slice(lines, first + 1, last)
  local new = is_emptied and { '' } or api.nvim_buf_get_lines(self.buffer, first, new_last, false)
  splice(lines, first, last, new)
  for _, reader in pairs(self.readers) do
    local kind = sync_kind(reader.client)
    if kind == SyncKind.Incremental then
      reader.unsent = reader.unsent or {}
      table.insert(reader.unsent, sync.describe(first, old, new, reader.client.offset_encoding, self.line_break))
    elseif kind == SyncKind.Full then
      reader.unsent = true
    end
    if reader.unsent then
      self:flush_soon(reader)
    end
  end
end

---@param client vim.lsp.Client
function Document:open(client)
  local reader = { client = client, uri = vim.uri_from_bufnr(self.buffer), language = client:_language_of(self.buffer) }
  self.readers[client.id] = reader
  if client:supports_method('textDocument/didOpen', self.buffer) then
    local item =
      { uri = reader.uri, languageId = reader.language, version = M.versions[self.buffer], text = self:text() }
    client:_send('textDocument/didOpen', { textDocument = item }, self.buffer)
  end
end

---@param reader vim.lsp.Reader
---@param is_renamed boolean?
function Document:close(reader, is_renamed)
  self:flush(reader)
  self.readers[reader.client.id] = nil
  if is_renamed or reader.client:supports_method('textDocument/didClose', self.buffer) then
    reader.client:_send('textDocument/didClose', { textDocument = { uri = reader.uri } }, self.buffer)
  end
end

---@return vim.lsp.Reader[] # a list that outlasts changes to the readers
function Document:list_readers()
  return vim.tbl_values(self.readers)
end

---Starts over with each server, as after the file was read again.
function Document:reopen()
  local readers = self:list_readers()
  for _, reader in ipairs(readers) do
    self:close(reader)
  end
  self:read()
  M.versions[self.buffer] = api.nvim_buf_get_changedtick(self.buffer)
  for _, reader in ipairs(readers) do
    self:open(reader.client)
  end
end

---To a server, a buffer with a new name is another document.
function Document:follow_name()
  local uri = vim.uri_from_bufnr(self.buffer)
  for _, reader in ipairs(self:list_readers()) do
    if reader.uri ~= uri then
      self:close(reader, true)
      self:open(reader.client)
    end
  end
end

function Document:will_save()
  for _, reader in ipairs(self:list_readers()) do
    local client = reader.client
    local params = { textDocument = { uri = reader.uri }, reason = protocol.TextDocumentSaveReason.Manual }
    if client:supports_method('textDocument/willSave', self.buffer) then
      client:notify('textDocument/willSave', params)
    end
    if client:supports_method('textDocument/willSaveWaitUntil', self.buffer) then
      local reply = client:request_sync('textDocument/willSaveWaitUntil', params, WILL_SAVE_TIMEOUT_MS, self.buffer)
      if reply and reply.result then
        client:_attempt(vim.lsp.util.apply_text_edits, reply.result, self.buffer, client.offset_encoding)
      end
    end
  end
end

function Document:did_save()
  self:follow_name()
  for _, reader in ipairs(self:list_readers()) do
    local save = vim.tbl_get(reader.client.server_capabilities, 'textDocumentSync', 'save')
    if save then
      local text = type(save) == 'table' and save.includeText and self:text() or nil
      reader.client:notify('textDocument/didSave', { textDocument = { uri = reader.uri }, text = text })
    end
  end
end

---@param buffer integer
---@return vim.lsp.Document
local function follow(buffer)
  local group = api.nvim_create_augroup('tenon.lsp.document.' .. buffer, {})
  local self = setmetatable({ buffer = buffer, readers = {}, group = group }, Document)
  self:read()
  for event, method in pairs({ BufWritePre = 'will_save', BufWritePost = 'did_save', BufFilePost = 'follow_name' }) do
    api.nvim_create_autocmd(event, {
      group = group,
      buffer = buffer,
      callback = function()
        self[method](self)
      end,
    })
  end
  api.nvim_buf_attach(buffer, false, {
    on_lines = function(_, _, tick, first, last, new_last)
      if documents[buffer] ~= self then
        return true
      end
      M.versions[buffer] = tick or api.nvim_buf_get_changedtick(buffer)
      self:change(first, last, new_last)
    end,
    on_reload = function()
      if documents[buffer] == self then
        self:reopen()
      end
    end,
  })
  return self
end

---Tells a server of a buffer, and from then on of its changes.
---@param buffer integer
---@param client vim.lsp.Client
---@return boolean # false if it knew already
function M.open(buffer, client)
  documents[buffer] = documents[buffer] or follow(buffer)
  if documents[buffer].readers[client.id] then
    return false
  end
  documents[buffer]:open(client)
  return true
end

---@param buffer integer
---@param client vim.lsp.Client
function M.close(buffer, client)
  local document = documents[buffer]
  if document and document.readers[client.id] then
    document:close(document.readers[client.id])
    if not next(document.readers) then
      documents[buffer] = nil
      api.nvim_del_augroup_by_id(document.group)
    end
  end
end

---Sends a server all the changes that are held back.
---@param client vim.lsp.Client
function M.flush(client)
  for buffer in pairs(client.attached_buffers) do
    local reader = documents[buffer] and documents[buffer].readers[client.id]
    if reader and reader.unsent then
      documents[buffer]:flush(reader)
    end
  end
end

return M
