-- Ranges of text. One has two rows, or rows and columns, or those and bytes. Its end is not part of it.

---@alias Range4 [integer, integer, integer, integer]
---@alias Range6 [integer, integer, integer, integer, integer, integer]

local M = { cmp_pos = {} }

---@param row integer
---@param column integer
---@param other_row integer
---@param other_column integer
---@return integer # negative if the first place comes first
local function compare(row, column, other_row, other_column)
  return row ~= other_row and row - other_row or column - other_column
end

for name, signs in pairs({ lt = '-', le = '-0', gt = '+', ge = '+0', eq = '0', ne = '-+' }) do
  M.cmp_pos[name] = function(...)
    local order = compare(...)
    return signs:find(order < 0 and '-' or order > 0 and '+' or '0', 1, true) ~= nil
  end
end

---@param range any
---@return boolean
function M.validate(range)
  return type(range) == 'table'
    and (#range == 4 or #range == 6)
    and vim.iter(range):all(function(number)
      return type(number) == 'number'
    end)
end

---@param range integer[]
---@return integer row, integer column, integer end_row, integer end_column
function M.unpack4(range)
  if #range == 2 then
    return range[1], 0, range[2], 0
  elseif #range == 6 then
    return range[1], range[2], range[4], range[5]
  end
  return range[1], range[2], range[3], range[4]
end

---@param range Range6
---@return integer, integer, integer, integer, integer, integer
function M.unpack6(range)
  return unpack(range, 1, 6)
end

---@param one integer[]
---@param other integer[]
---@return boolean # whether they overlap
function M.intercepts(one, other)
  local row, column, end_row, end_column = M.unpack4(one)
  local other_row, other_column, other_end_row, other_end_column = M.unpack4(other)
  return compare(end_row, end_column, other_row, other_column) > 0
    and compare(row, column, other_end_row, other_end_column) < 0
end

---@param outer integer[]
---@param inner integer[]
---@return boolean
function M.contains(outer, inner)
  local row, column, end_row, end_column = M.unpack4(outer)
  local inner_row, inner_column, inner_end_row, inner_end_column = M.unpack4(inner)
  return compare(row, column, inner_row, inner_column) <= 0
    and compare(end_row, end_column, inner_end_row, inner_end_column) >= 0
end

---@param source integer|string
---@param range integer[]
---@return Range6
function M.add_bytes(source, range)
  if #range == 6 then
    return range
  end
  local text, row, column, end_row, end_column = require('vim.treesitter._source').text_of(source), M.unpack4(range)
  return { row, column, text:offset(row) + column, end_row, end_column, text:offset(end_row) + end_column }
end

return M
