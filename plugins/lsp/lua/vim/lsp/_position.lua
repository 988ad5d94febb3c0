-- Between the editor's byte columns and the protocol's code units.
local api = vim.api
local M = {}

---@param buffer integer?
---@return integer
function M.buffer(buffer)
  vim.validate('bufnr', buffer, 'number', true)
  return (buffer == nil or buffer == 0) and api.nvim_get_current_buf() or buffer
end

---@param line string
---@param units integer beyond the line's end stands for the end
---@param encoding vim.Encoding
---@return integer
function M.to_bytes(line, units, encoding)
  if encoding == 'utf-8' or not line:find('[\128-\255]') then
    return math.max(0, math.min(units, #line))
  end
  return vim.str_byteindex(line, encoding, units, false)
end

---@param line string
---@param bytes integer
---@param encoding vim.Encoding
---@return integer
function M.to_units(line, bytes, encoding)
  if encoding == 'utf-8' or not line:find('[\128-\255]') then
    return math.min(bytes, #line)
  end
  return vim.str_utfindex(line, encoding, bytes, false)
end

---@param buffer integer a loaded one
---@param row integer
---@return string
function M.line(buffer, row)
  return row >= 0 and api.nvim_buf_get_lines(buffer, row, row + 1, false)[1] or ''
end

---Makes a function that gives the rows of a buffer. The file of one that is not loaded is read, without loading it.
---@param buffer integer
---@return fun(row: integer): string?
function M.rows_of(buffer)
  local name = api.nvim_buf_get_name(buffer)
  if name:find('^%a[%w+.-]*://') then
    vim.fn.bufload(buffer) -- only a BufReadCmd knows its text
  end
  if api.nvim_buf_is_loaded(buffer) then
    return function(row)
      return row >= 0 and api.nvim_buf_get_lines(buffer, row, row + 1, false)[1] or nil
    end
  end
  local stat = vim.uv.fs_stat(name)
  local file = stat and stat.type == 'file' and io.open(name, 'rb')
  local lines = file and vim.split(file:read('*a'), '\r?\n') or {}
  if file then
    file:close()
  end
  return function(row)
    return lines[row + 1]
  end
end

---@param buffer integer
---@param position lsp.Position
---@param encoding vim.Encoding
---@return integer
function M.column(buffer, position, encoding)
  if position.character <= 0 then
    return 0
  end
  return M.to_bytes(M.rows_of(buffer)(position.line) or '', position.character, encoding)
end

---@param buffer integer
---@param row integer from 0
---@param column integer
---@param encoding vim.Encoding
---@return lsp.Position
function M.at(buffer, row, column, encoding)
  return { line = row, character = M.to_units(M.line(buffer, row), column, encoding) }
end

---@param left lsp.Position
---@param right lsp.Position
---@return boolean
function M.is_before(left, right)
  return left.line < right.line or (left.line == right.line and left.character < right.character)
end

return M
