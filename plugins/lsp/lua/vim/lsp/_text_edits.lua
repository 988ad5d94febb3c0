-- Applying a server's edits to one buffer.
local api = vim.api
local position = require('vim.lsp._position')

local M = {}

---@class (private) vim.lsp.OrderedEdit
---@field start lsp.Position
---@field finish lsp.Position
---@field text string
---@field index integer

---@param place any
---@return boolean
local function is_position(place)
  return type(place) == 'table'
    and type(place.line) == 'number'
    and type(place.character) == 'number'
    and place.line >= 0
    and place.character >= 0
end

---Checks the edits, and orders them from the end backwards, so that none moves those still to come.
---@param edits lsp.TextEdit[]
---@return vim.lsp.OrderedEdit[]
function M.ordered(edits)
  vim.validate('text_edits', edits, 'table')
  local ordered = {}
  for index, edit in ipairs(edits) do
    local range = type(edit) == 'table' and type(edit.newText) == 'string' and edit.range
    if not (type(range) == 'table' and is_position(range.start) and is_position(range['end'])) then
      error(('edit %d is not a TextEdit'):format(index), 0)
    end
    local start, finish = range.start, range['end']
    if position.is_before(finish, start) then
      start, finish = finish, start
    end
    ordered[index] = { start = start, finish = finish, text = edit.newText, index = index }
  end
  table.sort(ordered, function(left, right)
    return position.is_before(right.start, left.start)
      or (not position.is_before(left.start, right.start) and left.index > right.index)
  end)
  return ordered
end

---@param buffer integer
---@param place lsp.Position
---@param encoding vim.Encoding
---@return integer row
---@return integer column
---@return boolean is_past_line_end
local function locate(buffer, place, encoding)
  local row = math.min(place.line, api.nvim_buf_line_count(buffer) - 1)
  local line = position.line(buffer, row)
  if row < place.line then
    return row, #line, false
  end
  local column = position.to_bytes(line, place.character, encoding)
  return row, column, column == #line and place.character > position.to_units(line, #line, encoding)
end

---@param buffer integer
---@param edit vim.lsp.OrderedEdit
---@param encoding vim.Encoding
local function apply_one(buffer, edit, encoding)
  local row, column = locate(buffer, edit.start, encoding)
  local end_row, end_column, takes_line_break = locate(buffer, edit.finish, encoding)
  local text = edit.text:gsub('\r\n?', '\n')
  -- Some servers count the line break as a character of the line that it ends.
  text = takes_line_break and text:gsub('\n$', '') or text
  api.nvim_buf_set_text(buffer, row, column, end_row, end_column, vim.split(text, '\n', { plain = true }))
end

---Runs `change`, and puts back the marks whose lines it has removed.
---@param buffer integer
---@param change fun()
local function keeping_marks(buffer, change)
  local marks = vim.fn.getmarklist(buffer)
  change()
  for _, mark in ipairs(marks) do
    local name = mark.mark:match("^'(%l)$")
    if name and api.nvim_buf_get_mark(buffer, name)[1] == 0 then
      local number = math.min(mark.pos[2], api.nvim_buf_line_count(buffer))
      api.nvim_buf_set_mark(buffer, name, number, math.min(mark.pos[3] - 1, #position.line(buffer, number - 1)), {})
    end
  end
end

---@param edits lsp.TextEdit[]
---@param buffer integer
---@param encoding vim.Encoding
function M.apply(edits, buffer, encoding)
  vim.validate('bufnr', buffer, 'number')
  vim.validate('position_encoding', encoding, 'string')
  local ordered = M.ordered(edits)
  if #ordered == 0 then
    return
  end
  buffer = position.buffer(buffer)
  vim.fn.bufload(buffer)
  vim.bo[buffer].buflisted = true
  keeping_marks(buffer, function()
    -- To the server, an empty line follows the last line break. It exists here while the edits need it.
    local count = api.nvim_buf_line_count(buffer)
    local needs_line = vim.iter(ordered):any(function(edit)
      return edit.finish.line >= count
    end)
    if needs_line then
      api.nvim_buf_set_lines(buffer, -1, -1, true, { '' })
    end
    for _, edit in ipairs(ordered) do
      apply_one(buffer, edit, encoding)
    end
    count = api.nvim_buf_line_count(buffer)
    if needs_line and count > 1 and position.line(buffer, count - 1) == '' then
      api.nvim_buf_set_lines(buffer, -2, -1, true, {})
    end
  end)
end

return M
