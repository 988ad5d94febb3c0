-- From captures to the packed marks that `draw_marks()` takes.
local ffi = require('ffi')

local NUMBERS_PER_MARK = 5

---The looks of one highlighter. A mark names its look by number, so each is described once.
---@class (private) vim.treesitter.Looks
---@field list table[] as nvim_buf_set_extmark() takes them
---@field private numbers table<string, integer> from 0
local Looks = {}
Looks.__index = Looks

local M = {}

---@return vim.treesitter.Looks
function M.new_looks()
  return setmetatable({ list = {}, numbers = {} }, Looks)
end

---@param group string|false
---@param metadata table of the match
---@param own table? of the capture
---@return integer? # nothing for a capture that does not show
function Looks:number(group, metadata, own)
  local priority = own and own.priority or metadata.priority
  local conceal = own and own.conceal or metadata.conceal
  if not group and not conceal then
    return nil
  end
  local key = (priority or conceal) and ('%s %s %s'):format(group, priority, conceal) or group
  if not self.numbers[key] then
    self.numbers[key] = #self.list
    table.insert(self.list, {
      hl_group = group or nil,
      priority = tonumber(priority) or vim.hl.priorities.treesitter,
      conceal = type(conceal) == 'string' and vim.fn.strcharpart(conceal, 0, 1) or nil,
    })
  end
  return self.numbers[key]
end

---Adds a range to each row that it covers, if `rows` has a list for it.
---@param rows table<integer, integer[]>
---@param first integer
---@param last integer
---@param look integer
function M.add(rows, first, last, look, row, column, end_row, end_column)
  for each = math.max(row, first), math.min(end_column == 0 and end_row - 1 or end_row, last) do
    local list, is_last = rows[each], each == end_row
    local count = #list
    list[count + 1], list[count + 2], list[count + 3] = look, each + 1, each == row and column or 0
    list[count + 4], list[count + NUMBERS_PER_MARK] = is_last and each + 1 or each + 2, is_last and end_column or 0
  end
end

---@param numbers integer[]
---@return string
function M.pack(numbers)
  return #numbers == 0 and '' or ffi.string(ffi.new('uint32_t[?]', #numbers, numbers), 4 * #numbers)
end

---@param packed string
---@param rows integer
---@return string # the same marks, that many rows further down
function M.moved(packed, rows)
  local numbers = ffi.new('uint32_t[?]', #packed / 4)
  ffi.copy(numbers, packed, #packed)
  for mark = 0, #packed / 4 - 1, NUMBERS_PER_MARK do
    numbers[mark + 1], numbers[mark + 3] = numbers[mark + 1] + rows, numbers[mark + 3] + rows
  end
  return ffi.string(numbers, #packed)
end

return M
