-- A stretch of text that is parsed as one document, with its tree.
local native = require('vim.treesitter._native')

---@alias vim.treesitter.Edit integer[] the start, the old end and the new end, each a row, a column and a byte

---@class (private) vim.treesitter.Region
---@field ranges Range6[] none stands for all of the text
---@field tree TSTree?
---@field is_valid boolean whether the tree fits the text
---@field cost number the microseconds that the last parse took
---@field private job userdata? a parse on another thread
---@field private missed vim.treesitter.Edit[] the edits that it does not know of
---@field private is_outdated boolean whether anything has changed since it began
local Region = {}
Region.__index = Region

---@param ranges Range6[]
---@return vim.treesitter.Region
function Region.new(ranges)
  return setmetatable({ ranges = ranges, is_valid = false, cost = 0 }, Region)
end

function Region:invalidate()
  self.is_valid, self.is_outdated = false, true
end

---@param ranges Range6[]
function Region:set_ranges(ranges)
  if not vim.deep_equal(ranges, self.ranges) then
    self.ranges = ranges
    self:invalidate()
  end
end

function Region:abandon()
  if self.job then
    self.job:cancel()
    self.job = nil
  end
end

---@return Range4 # from its first range to its last
function Region:extent()
  local first, last = self.ranges[1], self.ranges[#self.ranges]
  return first and { first[1], first[2], last[4], last[5] } or { 0, 0, math.huge, 0 }
end

---@param range Range6
---@param at 1|4 the place in it
---@param edit vim.treesitter.Edit
---@return integer row, integer column, integer byte
local function moved(range, at, edit)
  local row, column, byte = unpack(range, at, at + 2)
  if byte >= edit[6] then
    return row + edit[7] - edit[4], row == edit[4] and column + edit[8] - edit[5] or column, byte + edit[9] - edit[6]
  elseif byte > edit[3] then
    return edit[1], edit[2], edit[3]
  end
  return row, column, byte
end

---@param edit vim.treesitter.Edit
function Region:edit(edit)
  local first, last = self.ranges[1], self.ranges[#self.ranges]
  if last and last[6] < edit[3] then
    return
  elseif not first or first[3] <= edit[6] then
    self:invalidate()
  end
  self.tree = self.tree and self.tree:_edited(unpack(edit))
  if self.job then
    table.insert(self.missed, edit)
  end
  self.ranges = vim.tbl_map(function(range)
    local row, column, byte = moved(range, 1, edit)
    return { row, column, byte, moved(range, 4, edit) }
  end, self.ranges)
end

---Takes a parse one step further.
---@param grammar userdata
---@param text userdata
---@param microseconds integer? after which the parse goes on in another thread; by default it is waited for
---@return Range6[]? changes if there is a new tree, which may still be behind the text
function Region:parse(grammar, text, microseconds)
  local start, cost = vim.uv.hrtime(), 0
  local tree, changes
  if not self.job then
    self.missed, self.is_outdated = {}, false
    tree, self.job = native.parse(grammar, text, self.tree, self.ranges, microseconds or -1)
  else
    tree, cost, changes = (microseconds and self.job.result or native.wait_for)(self.job, 0)
  end
  if not tree then
    self.cost = math.max(self.cost, (vim.uv.hrtime() - start) / 1000)
    return nil
  end
  for _, edit in ipairs(self.missed) do
    tree, changes = tree:_edited(unpack(edit)), nil
  end
  changes = self.tree and (changes or self.tree:_changed_ranges(tree)) or tree:included_ranges(true)
  self.cost = cost + (vim.uv.hrtime() - start) / 1000
  if self.tree then
    -- Lua sees a tree as a few bytes, and would otherwise let the old ones pile up.
    collectgarbage('step', math.min(1000, self.cost / 100))
  end
  self.tree, self.job, self.is_valid = tree, nil, not self.is_outdated
  return changes
end

return Region
