-- Places that a server names: going to one, and listing many.
local api = vim.api
local position = require('vim.lsp._position')
local SymbolKind = require('vim.lsp.protocol').SymbolKind

local M = {}

---@param location table a Location or a LocationLink
---@return string uri
---@return lsp.Range? range
function M.parts(location)
  return location.uri or location.targetUri, location.range or location.targetSelectionRange
end

---@param encoding vim.Encoding
---@return fun(buffer: integer, range: lsp.Range): table # makes a quickfix item, and reads each file once
local function item_maker(encoding)
  local readers = {}
  return function(buffer, range)
    readers[buffer] = readers[buffer] or position.rows_of(buffer)
    local start, finish = range.start, range['end']
    local text = readers[buffer](start.line) or ''
    return {
      filename = api.nvim_buf_get_name(buffer),
      lnum = start.line + 1,
      col = position.to_bytes(text, start.character, encoding) + 1,
      end_lnum = finish.line + 1,
      end_col = position.to_bytes(readers[buffer](finish.line) or '', finish.character, encoding) + 1,
      text = text,
    }
  end
end

---@param locations table[]
---@param encoding vim.Encoding?
---@return table[] # by file and position
function M.to_items(locations, encoding)
  local make, items, buffers = item_maker(encoding or vim.lsp.util._get_offset_encoding(0)), {}, {}
  for index, location in ipairs(locations) do
    local uri, range = M.parts(location)
    buffers[uri] = buffers[uri] or vim.uri_to_bufnr(uri)
    items[index] = make(buffers[uri], range)
    items[index].filename, items[index].user_data = vim.uri_to_fname(uri), location
  end
  table.sort(items, function(left, right)
    local key = left.filename ~= right.filename and 'filename' or left.lnum ~= right.lnum and 'lnum' or 'col'
    return left[key] < right[key]
  end)
  return items
end

---@param symbols table[] DocumentSymbols or SymbolInformations
---@param buffer integer?
---@param encoding vim.Encoding?
---@return table[]
function M.symbols_to_items(symbols, buffer, encoding)
  buffer = position.buffer(buffer)
  local make, items = item_maker(encoding or vim.lsp.util._get_offset_encoding(buffer)), {}
  local top = { line = 0, character = 0 }
  local function add(symbol)
    local location = symbol.location
    local range = location and (location.range or { start = top, ['end'] = top }) or symbol.selectionRange
    local item = make(location and vim.uri_to_bufnr(location.uri) or buffer, range)
    item.kind = SymbolKind[symbol.kind] or 'Unknown'
    item.text = ('[%s] %s'):format(item.kind, symbol.name)
    items[#items + 1] = item
    vim.iter(symbol.children or {}):each(add)
  end
  vim.iter(symbols):each(add)
  return items
end

---Notes the cursor's place for CTRL-O and CTRL-T.
function M.remember_origin()
  vim.cmd("normal! m'")
  local from = { api.nvim_get_current_buf(), vim.fn.line('.'), vim.fn.col('.'), 0 }
  vim.fn.settagstack(
    api.nvim_get_current_win(),
    { items = { { tagname = vim.fn.expand('<cword>'), from = from } } },
    't'
  )
end

---@param location table
---@param encoding vim.Encoding?
---@param opts { reuse_win: boolean?, focus: boolean? }?
---@return boolean
function M.show(location, encoding, opts)
  opts = opts or {}
  local uri, range = M.parts(location)
  if not uri then
    return false
  end
  local buffer, focuses = vim.uri_to_bufnr(uri), opts.focus ~= false
  local here = api.nvim_get_current_win()
  local window = opts.reuse_win and (api.nvim_get_current_buf() == buffer and here or vim.fn.win_findbuf(buffer)[1])
  if focuses then
    M.remember_origin()
  end
  window = window or (focuses and here) or api.nvim_open_win(buffer, false, { split = 'above' })
  vim.bo[buffer].buflisted = true
  if api.nvim_win_get_buf(window) ~= buffer then
    api.nvim_win_set_buf(window, buffer)
  end
  if focuses then
    api.nvim_set_current_win(window)
  end
  if range then
    local column = position.column(buffer, range.start, encoding or vim.lsp.util._get_offset_encoding(buffer))
    api.nvim_win_set_cursor(window, { math.min(range.start.line + 1, api.nvim_buf_line_count(buffer)), column })
    api.nvim_win_call(window, function()
      vim.cmd('normal! zv')
    end)
  end
  return true
end

---@param location table
---@param opts table?
---@return integer? buffer
---@return integer? window
function M.preview(location, opts)
  local uri, range = M.parts(location), location.targetRange or location.range
  if not uri then
    return nil
  end
  local buffer = vim.uri_to_bufnr(uri)
  vim.fn.bufload(buffer)
  local lines = api.nvim_buf_get_lines(buffer, range.start.line, range['end'].line + 1, false)
  local syntax = vim.bo[buffer].syntax ~= '' and vim.bo[buffer].syntax or vim.bo[buffer].filetype
  return vim.lsp.util.open_floating_preview(
    lines,
    syntax,
    vim.tbl_extend('keep', opts or {}, { focus_id = 'location' })
  )
end

---Gives a list to `on_list`, or opens it as a quickfix or location list.
---@param list { title: string, items: table[], context: table? }
---@param opts { on_list: function?, loclist: boolean? }?
function M.present(list, opts)
  opts = opts or {}
  if opts.on_list then
    opts.on_list(list)
  elseif opts.loclist then
    vim.fn.setloclist(0, {}, ' ', list)
    vim.cmd('lopen')
  else
    vim.fn.setqflist({}, ' ', list)
    vim.cmd('botright copen')
  end
end

return M
