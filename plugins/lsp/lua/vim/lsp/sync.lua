-- vim.lsp.sync: a change of whole lines, told as a change of characters.
local position = require('vim.lsp._position')

local M = {}

---@alias lsp.ContentChange { range: lsp.Range?, rangeLength: integer?, text: string }

---@param text string
---@param index integer
---@return boolean
local function continues_character(text, index)
  return bit.band(text:byte(index) or 0, 0xC0) == 0x80
end

---@param old string
---@param new string
---@return integer bytes of the whole characters that both start with
local function shared_start(old, new)
  local count, limit = 0, math.min(#old, #new)
  while count < limit and old:byte(count + 1) == new:byte(count + 1) do
    count = count + 1
  end
  while count > 0 and (continues_character(old, count + 1) or continues_character(new, count + 1)) do
    count = count - 1
  end
  return count
end

---@param old string
---@param new string
---@param limit integer
---@return integer bytes of the whole characters that both end with
local function shared_end(old, new, limit)
  local count = 0
  while count < limit and old:byte(#old - count) == new:byte(#new - count) do
    count = count + 1
  end
  while count > 0 and continues_character(old, #old - count + 1) do
    count = count - 1
  end
  return count
end

---@param start lsp.Position
---@param finish lsp.Position
---@param removed string
---@param added string
---@param encoding vim.Encoding
---@return lsp.ContentChange
local function change(start, finish, removed, added, encoding)
  local length = position.to_units(removed, #removed, encoding)
  return { range = { start = start, ['end'] = finish }, rangeLength = length, text = added }
end

---Describes the replacement of some lines by others. When either list is empty, a line break must follow them.
---@param row integer where they start
---@param old string[]
---@param new string[]
---@param encoding vim.Encoding
---@param line_break string
---@return lsp.ContentChange
function M.describe(row, old, new, encoding, line_break)
  local removed, added = table.concat(old, line_break), table.concat(new, line_break)
  if #old == 0 or #new == 0 then
    removed, added = #old > 0 and removed .. line_break or '', #new > 0 and added .. line_break or ''
    return change({ line = row, character = 0 }, { line = row + #old, character = 0 }, removed, added, encoding)
  end
  local before = shared_start(old[1], new[1])
  local after = #old == 1 and #new == 1 and shared_end(removed, added, math.min(#removed, #added) - before) or 0
  return change(
    { line = row, character = position.to_units(old[1], before, encoding) },
    { line = row + #old - 1, character = position.to_units(old[#old], #old[#old] - after, encoding) },
    removed:sub(before + 1, #removed - after),
    added:sub(before + 1, #added - after),
    encoding
  )
end

---The same, from all the lines before and after, and the rows that `on_lines` gives.
---@param before string[]
---@param after string[]
---@param first integer
---@param last integer
---@param new_last integer
---@param encoding vim.Encoding
---@param line_break string
---@return lsp.ContentChange
function M.compute_diff(before, after, first, last, new_last, encoding, line_break)
  local is_emptied = first == 0 and last >= #before and new_last == 0
  local old, new =
    vim.list_slice(before, first + 1, last), is_emptied and after or vim.list_slice(after, first + 1, new_last)
  if first < #before or first == 0 then
    return M.describe(first, old, new, encoding, line_break)
  end
  local ending = { line = first - 1, character = position.to_units(before[first], #before[first], encoding) }
  local added = line_break .. table.concat(new, line_break) .. line_break
  return change(ending, { line = first, character = 0 }, line_break, added, encoding)
end

return M
