-- Helpers for tables and lists.
local M = {}

---@param value any
---@param name string
local function need_table(value, name)
  if type(value) ~= 'table' then
    error(('%s: expected table, got %s'):format(name, type(value)), 3)
  end
end

---@param value any
---@return boolean
function M.is_callable(value)
  if type(value) == 'function' then
    return true
  end
  local meta = getmetatable(value)
  return type(meta) == 'table' and type(rawget(meta, '__call')) == 'function'
end

local is_plain = { string = true, number = true }

---@param value any
---@param copies table<table, table>?
---@return any
local function copy(value, copies)
  local kind = type(value)
  if kind == 'thread' or (kind == 'userdata' and value ~= vim.NIL) then
    error('Cannot deepcopy object of type ' .. kind, 0)
  elseif kind ~= 'table' then
    return value
  elseif copies and copies[value] then
    return copies[value]
  end
  local result = {}
  if copies then
    copies[value] = result
  end
  for key, item in pairs(value) do
    result[is_plain[type(key)] and key or copy(key, copies)] = is_plain[type(item)] and item or copy(item, copies)
  end
  return setmetatable(result, getmetatable(value))
end

---@generic T
---@param value T
---@param noref boolean? copy a table anew each time it occurs
---@return T
function M.deepcopy(value, noref)
  return copy(value, not noref and {} or nil)
end

---@param left any
---@param right any
---@return boolean
function M.deep_equal(left, right)
  if left == right then
    return true
  elseif type(left) ~= 'table' or type(right) ~= 'table' then
    return false
  end
  for key, item in pairs(left) do
    if not M.deep_equal(item, right[key]) then
      return false
    end
  end
  for key in pairs(right) do
    if left[key] == nil then
      return false
    end
  end
  return true
end

---@param t table
---@return integer
function M.tbl_count(t)
  need_table(t, 't')
  local count = 0
  for _ in pairs(t) do
    count = count + 1
  end
  return count
end

---Whether the keys are exactly 1 to n.
---@param t any
---@return boolean
function M.islist(t)
  if type(t) ~= 'table' then
    return false
  end
  local index = 0
  for _ in pairs(t) do
    index = index + 1
    if t[index] == nil then
      return false
    end
  end
  return index > 0 or getmetatable(t) ~= vim._empty_dict_mt
end
M.tbl_islist = M.islist

---Whether all keys are integers.
---@param t any
---@return boolean
function M.isarray(t)
  if type(t) ~= 'table' then
    return false
  end
  for key in pairs(t) do
    if type(key) ~= 'number' or key % 1 ~= 0 then
      return false
    end
  end
  return next(t) ~= nil or getmetatable(t) ~= vim._empty_dict_mt
end

---@param t table
---@return boolean
function M.tbl_isempty(t)
  need_table(t, 't')
  return next(t) == nil
end

---@param t table
---@return any[]
function M.tbl_keys(t)
  need_table(t, 't')
  local keys = {}
  for key in pairs(t) do
    keys[#keys + 1] = key
  end
  return keys
end

---@param keep fun(value: any): any
---@param t table
---@return any[]
function M.tbl_filter(keep, t)
  need_table(t, 't')
  local kept = {}
  for _, value in pairs(t) do
    if keep(value) then
      kept[#kept + 1] = value
    end
  end
  return kept
end

---@param t table
---@return any[]
function M.tbl_values(t)
  return M.tbl_filter(type, t)
end

---@param transform fun(value: any): any
---@param t table
---@return table
function M.tbl_map(transform, t)
  need_table(t, 't')
  local mapped = {}
  for key, value in pairs(t) do
    mapped[key] = transform(value)
  end
  return mapped
end

---@param t table
---@param wanted any a value, or with `predicate` a test
---@param opts { predicate: boolean? }?
---@return boolean
function M.tbl_contains(t, wanted, opts)
  need_table(t, 't')
  local is_test = opts and opts.predicate
  for _, value in pairs(t) do
    if (is_test and wanted(value)) or (not is_test and value == wanted) then
      return true
    end
  end
  return false
end

---@param list any[]
---@param wanted any
---@return boolean
function M.list_contains(list, wanted)
  need_table(list, 't')
  for _, value in ipairs(list) do
    if value == wanted then
      return true
    end
  end
  return false
end

---@param t table
---@return any # the value under the path of keys, if there is one
function M.tbl_get(t, ...)
  local depth = select('#', ...)
  for index = 1, depth do
    if type(t) ~= 'table' then
      return nil
    end
    t = t[select(index, ...)]
  end
  if depth == 0 then
    return nil
  end
  return t
end

---Lists are values, and are replaced whole.
---@param value any
---@return boolean
local function is_mergeable(value)
  return type(value) == 'table' and (next(value) == nil or not M.islist(value))
end

---@param behavior 'error'|'keep'|'force'
---@param deep boolean
---@return table
local function merge(behavior, deep, ...)
  if behavior ~= 'error' and behavior ~= 'keep' and behavior ~= 'force' then
    error('invalid "behavior": ' .. tostring(behavior), 2)
  elseif select('#', ...) < 2 then
    error(('wrong number of arguments (given %d, expected at least 3)'):format(select('#', ...) + 1), 2)
  end
  local merged = getmetatable((...)) == vim._empty_dict_mt and vim.empty_dict() or {}
  for index = 1, select('#', ...) do
    local source = select(index, ...)
    if type(source) ~= 'table' then
      need_table(source, 'argument ' .. index + 1)
    end
    for key, value in pairs(source) do
      local held = merged[key]
      if deep and is_mergeable(value) and is_mergeable(held) then
        merged[key] = merge(behavior, true, held, value)
      elseif held == nil or behavior == 'force' then
        merged[key] = value
      elseif behavior == 'error' then
        error('key found in more than one map: ' .. tostring(key), 2)
      end
    end
  end
  return merged
end

---@param behavior 'error'|'keep'|'force'
---@return table
function M.tbl_extend(behavior, ...)
  return merge(behavior, false, ...)
end

---@param behavior 'error'|'keep'|'force'
---@return table
function M.tbl_deep_extend(behavior, ...)
  return merge(behavior, true, ...)
end

---@param target any[]
---@param source any[]
---@param first integer?
---@param last integer?
---@return any[] target
function M.list_extend(target, source, first, last)
  need_table(target, 'dst')
  need_table(source, 'src')
  for index = first or 1, last or #source do
    target[#target + 1] = source[index]
  end
  return target
end

---@param list any[]
---@param first integer?
---@param last integer?
---@return any[]
function M.list_slice(list, first, last)
  return M.list_extend({}, list, first, last)
end

---@param list any[]
---@return any[]
function M.tbl_flatten(list)
  local flat = {}
  for index = 1, #list do
    local item = list[index]
    if type(item) == 'table' then
      M.list_extend(flat, M.tbl_flatten(item))
    elseif item then
      flat[#flat + 1] = item
    end
  end
  return flat
end

---@param t table
---@return table t
function M.tbl_add_reverse_lookup(t)
  for _, key in ipairs(M.tbl_keys(t)) do
    if t[t[key]] ~= nil then
      error(('The reverse lookup found an existing value for "%s" while processing key "%s"'):format(t[key], key), 2)
    end
    t[t[key]] = key
  end
  return t
end

---Like pairs(), in the order of the keys.
---@param t table
---@return fun(): any, any
function M.spairs(t)
  local keys, index = M.tbl_keys(t), 0
  table.sort(keys)
  return function()
    index = index + 1
    if keys[index] ~= nil then
      return keys[index], t[keys[index]]
    end
  end
end

---@param create (fun(key: any): any)? makes a missing value; another such table by default
---@return table
function M.defaulttable(create)
  return setmetatable({}, {
    __index = function(self, key)
      rawset(self, key, create and create(key) or M.defaulttable())
      return rawget(self, key)
    end,
  })
end

---@class vim.Ringbuf
---@field private items any[]
---@field private size integer
local Ringbuf = {}
Ringbuf.__index = Ringbuf

---@param item any
function Ringbuf:push(item)
  table.insert(self.items, item)
  if #self.items > self.size then
    self:pop()
  end
end

---@return any
function Ringbuf:pop()
  return (table.remove(self.items, 1))
end
Ringbuf.__call = Ringbuf.pop

---@return any
function Ringbuf:peek()
  return self.items[1]
end

function Ringbuf:clear()
  self.items = {}
end

---A queue that forgets its oldest item when it is full.
---@param size integer
---@return vim.Ringbuf
function M.ringbuf(size)
  return setmetatable({ items = {}, size = size }, Ringbuf)
end

return M
