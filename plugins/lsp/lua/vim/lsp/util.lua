-- vim.lsp.util: the parameters of requests, and the public names of the helpers for their results.
local api = vim.api
local position = require('vim.lsp._position')

local M = { buf_versions = require('vim.lsp._document').versions }

for module, names in pairs({
  _float = {
    _make_floating_popup_size = 'size',
    make_floating_popup_options = 'placement',
    open_floating_preview = 'open',
  },
  _locations = {
    locations_to_items = 'to_items',
    preview_location = 'preview',
    show_document = 'show',
    symbols_to_items = 'symbols_to_items',
  },
  _markdown = {
    _normalize_markdown = 'tidy',
    convert_input_to_markdown_lines = 'from_content',
    convert_signature_help_to_markdown_lines = 'from_signature',
    stylize_markdown = 'stylize',
  },
  _position = { _get_line_byte_from_position = 'column' },
  _text_edits = { apply_text_edits = 'apply' },
  _workspace_edit = {
    apply_text_document_edit = 'apply_to_document',
    apply_workspace_edit = 'apply',
    rename = 'rename',
  },
}) do
  for public, own in pairs(names) do
    M[public] = function(...)
      return require('vim.lsp.' .. module)[own](...)
    end
  end
end

---@param buffer integer?
---@return vim.Encoding # that of the buffer's first client
function M._get_offset_encoding(buffer)
  local client = vim.lsp.get_clients({ bufnr = position.buffer(buffer) })[1]
  return client and client.offset_encoding or 'utf-16'
end

---@param buffer integer
---@param row integer
---@param column integer
---@param encoding vim.Encoding?
---@return integer
function M.character_offset(buffer, row, column, encoding)
  local line = position.rows_of(position.buffer(buffer))(row) or ''
  return position.to_units(line, column, encoding or M._get_offset_encoding(buffer))
end

---@param buffer integer?
---@return { uri: string }
function M.make_text_document_params(buffer)
  return { uri = vim.uri_from_bufnr(buffer or 0) }
end

---@param window integer?
---@param encoding vim.Encoding?
---@return { textDocument: table, position: lsp.Position }
function M.make_position_params(window, encoding)
  local buffer, cursor = api.nvim_win_get_buf(window or 0), api.nvim_win_get_cursor(window or 0)
  return {
    textDocument = M.make_text_document_params(buffer),
    position = position.at(buffer, cursor[1] - 1, cursor[2], encoding or M._get_offset_encoding(buffer)),
  }
end

---@param window integer?
---@param encoding vim.Encoding?
---@return { textDocument: table, range: lsp.Range }
function M.make_range_params(window, encoding)
  local at = M.make_position_params(window, encoding)
  return { textDocument = at.textDocument, range = { start = at.position, ['end'] = vim.deepcopy(at.position) } }
end

---@param start integer[]? a line from 1 and a column from 0; by default, of the last selection
---@param finish integer[]?
---@param buffer integer?
---@param encoding vim.Encoding?
---@return { textDocument: table, range: lsp.Range }
function M.make_given_range_params(start, finish, buffer, encoding)
  buffer = position.buffer(buffer)
  encoding = encoding or M._get_offset_encoding(buffer)
  start, finish = start or api.nvim_buf_get_mark(buffer, '<'), finish or api.nvim_buf_get_mark(buffer, '>')
  local line, last = position.line(buffer, finish[1] - 1), finish[2]
  local is_inclusive = vim.o.selection ~= 'exclusive'
  local after = is_inclusive and last < #line and last + 1 + vim.str_utf_end(line, last + 1) or last
  local ending = position.at(buffer, finish[1] - 1, after, encoding)
  -- A selection that reaches past the last character takes in the line break.
  ending.character = ending.character + (is_inclusive and last >= #line and 1 or 0)
  local range = { start = position.at(buffer, start[1] - 1, start[2], encoding), ['end'] = ending }
  return { textDocument = M.make_text_document_params(buffer), range = range }
end

---@param added table[]
---@param removed table[]
---@return table
function M.make_workspace_params(added, removed)
  return { event = { added = added, removed = removed } }
end

---@param buffer integer?
---@return integer
function M.get_effective_tabstop(buffer)
  local options = vim.bo[position.buffer(buffer)]
  return options.shiftwidth > 0 and options.shiftwidth or options.tabstop
end

---@param options table?
---@return { textDocument: table, options: table }
function M.make_formatting_params(options)
  vim.validate('options', options, 'table', true)
  local own = { tabSize = M.get_effective_tabstop(), insertSpaces = vim.bo.expandtab }
  return { textDocument = M.make_text_document_params(), options = vim.tbl_extend('keep', options or {}, own) }
end

local references = api.nvim_create_namespace('nvim.lsp.references')

---@param buffer integer?
function M.buf_clear_references(buffer)
  api.nvim_buf_clear_namespace(buffer or 0, references, 0, -1)
end

---@param buffer integer
---@param range lsp.Range
---@param encoding vim.Encoding
---@param namespace integer
---@param group string
function M._highlight_range(buffer, range, encoding, namespace, group)
  local start, finish = range.start, range['end']
  local from = { start.line, position.column(buffer, start, encoding) }
  vim.hl.range(buffer, namespace, group, from, { finish.line, position.column(buffer, finish, encoding) })
end

---@param buffer integer
---@param highlights { range: lsp.Range, kind: integer? }[]
---@param encoding vim.Encoding
function M.buf_highlight_references(buffer, highlights, encoding)
  for _, highlight in ipairs(highlights) do
    local group = 'LspReference' .. (vim.lsp.protocol.DocumentHighlightKind[highlight.kind or 1] or 'Text')
    M._highlight_range(position.buffer(buffer), highlight.range, encoding, references, group)
  end
end

-- Deprecated, and still called by plugins.

---@param location table
---@param encoding vim.Encoding?
---@param reuse_win boolean?
---@return boolean
function M.jump_to_location(location, encoding, reuse_win)
  return M.show_document(location, encoding, { reuse_win = reuse_win })
end

---@param settings table
---@param section string names between dots
---@return any
function M.lookup_section(settings, section)
  return vim.F.if_nil(vim.tbl_get(settings, unpack(vim.split(section, '.', { plain = true }))), vim.NIL)
end

---@param lines string[]
---@return string[]
function M.trim_empty_lines(lines)
  local first, last = 1, #lines
  while first < last and #lines[first] == 0 do
    first = first + 1
  end
  while last > first and #lines[last] == 0 do
    last = last - 1
  end
  return vim.list_slice(lines, first, last)
end

return M
