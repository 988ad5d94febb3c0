-- vim.iter(): pipelines over lists, tables and iterator functions.
-- An item is a value, or a tuple with this metatable where a stage yields several.
local Several = {}
local new_table = require('table.new')

---@return any item
local function pack(...)
  if select('#', ...) == 1 then
    return (...)
  end
  return setmetatable({ n = select('#', ...), ... }, Several)
end

---@param item any
---@return any ...
local function spread(item)
  if type(item) == 'table' and getmetatable(item) == Several then
    return unpack(item, 1, item.n)
  end
  return item
end

---@class vim.Iter
---@field private pull (fun(): any)? the source of a lazy pipeline
---@field private items any[]? the items of a pipeline over a list
---@field private first integer
---@field private final integer
local Iter = {}
Iter.__index = Iter

---@return any # nil when there is no first value
local function tuple(...)
  if ... ~= nil then
    return pack(...)
  end
end

---@param it vim.Iter
---@param items any[]
---@return vim.Iter it
local function holding(it, items)
  it.items, it.first, it.final = items, 1, #items
  return it
end

---@param it vim.Iter
---@param method string
local function need_list(it, method)
  if not it.items then
    error(method .. '() requires an array-like table', 3)
  end
end

---@param it vim.Iter
---@return any
local function take(it)
  if it.pull then
    return it.pull()
  elseif it.first <= it.final then
    it.first = it.first + 1
    return it.items[it.first - 1]
  end
end

---@param it vim.Iter
---@param stage fun(item: any): any gives the item to pass on, if any
---@return vim.Iter it
local function through(it, stage)
  local source = it.pull
  if source then
    it.pull = function()
      for item in source do
        item = stage(item)
        if item ~= nil then
          return item
        end
      end
    end
    return it
  end
  local items, count = it.items, 0
  for index = it.first, it.final do
    local item = stage(items[index])
    if item ~= nil then
      count = count + 1
      items[count] = item
    end
  end
  it.first, it.final = 1, count
  return it
end

---@param wanted any a predicate, or a value to compare with
---@return function
local function as_test(wanted)
  return type(wanted) == 'function' and wanted or function(value)
    return value == wanted
  end
end

---@return any ...
function Iter:next()
  return spread(take(self))
end
Iter.__call = Iter.next

---@param transform function an item for which it returns nil is dropped
---@return vim.Iter
function Iter:map(transform)
  return through(self, function(item)
    return tuple(transform(spread(item)))
  end)
end

---@param keep function
---@return vim.Iter
function Iter:filter(keep)
  return through(self, function(item)
    if keep(spread(item)) then
      return item
    end
    return nil
  end)
end

---@return vim.Iter
function Iter:enumerate()
  local index = 0
  return through(self, function(item)
    index = index + 1
    return pack(index, spread(item))
  end)
end

---@param depth number?
---@return vim.Iter
function Iter:flatten(depth)
  need_list(self, 'flatten')
  local items = {}
  local function add(value, levels)
    if type(value) ~= 'table' or levels < 1 then
      items[#items + 1] = value
    elseif vim.isarray(value) then
      for _, inner in (vim.islist(value) and ipairs or vim.spairs)(value) do
        add(inner, levels - 1)
      end
    else
      error('flatten() requires an array-like table')
    end
  end
  for item in take, self do
    add((spread(item)), depth or 1)
  end
  return holding(self, items)
end

---@param visit function
function Iter:each(visit)
  for item in take, self do
    visit(spread(item))
  end
end

---@return any[] # an item of several values becomes a list
function Iter:totable()
  local list = {}
  for item in take, self do
    list[#list + 1] = type(item) == 'table' and getmetatable(item) == Several and { spread(item) } or item
  end
  return list
end

---@param separator string
---@return string
function Iter:join(separator)
  return table.concat(self:totable(), separator)
end

---@generic A
---@param total A
---@param combine fun(total: A, ...): A
---@return A
function Iter:fold(total, combine)
  for item in take, self do
    total = combine(total, spread(item))
  end
  return total
end

---@param wanted any
---@return any ...
function Iter:find(wanted)
  local test = as_test(wanted)
  for item in take, self do
    if test(spread(item)) then
      return spread(item)
    end
  end
  return nil
end

---@param test function
---@return boolean
function Iter:any(test)
  return self:find(test) ~= nil
end

---@param test function
---@return boolean
function Iter:all(test)
  return not self:any(function(...)
    return not test(...)
  end)
end

---@return vim.Iter
function Iter:rev()
  need_list(self, 'rev')
  local items = {}
  for index = self.final, self.first, -1 do
    items[#items + 1] = self.items[index]
  end
  return holding(self, items)
end

---@param wanted any
---@return any ...
function Iter:rfind(wanted)
  local found = pack(self:rev():find(wanted))
  self:rev()
  return spread(found)
end

---@return any ...
function Iter:peek()
  need_list(self, 'peek')
  if self.first <= self.final then
    return spread(self.items[self.first])
  end
  return nil
end

---@return any ...
function Iter:rpeek()
  need_list(self, 'rpeek')
  if self.first <= self.final then
    return spread(self.items[self.final])
  end
  return nil
end

---@return any ...
function Iter:pop()
  local item = tuple(self:rpeek())
  self.final = self.final - 1
  return spread(item)
end

---@param count integer
---@return vim.Iter
function Iter:take(count)
  local source = self.pull
  if source then
    self.pull = function()
      count = count - 1
      if count >= 0 then
        return source()
      end
      return nil
    end
  else
    self.final = math.min(self.final, self.first + count - 1)
  end
  return self
end

---@param count integer
---@return vim.Iter
function Iter:skip(count)
  for _ = 1, count do
    if take(self) == nil then
      break
    end
  end
  return self
end

---@param count integer
---@return vim.Iter
function Iter:rskip(count)
  need_list(self, 'rskip')
  self.final = self.final - count
  return self
end

---@param index integer negative counts from the end
---@return any ...
function Iter:nth(index)
  if index > 0 then
    return self:skip(index - 1):next()
  elseif index < 0 then
    return self:rskip(-index - 1):pop()
  end
end

---@param first integer
---@param last integer
---@return vim.Iter
function Iter:slice(first, last)
  need_list(self, 'slice')
  return self:take(last):skip(first - 1)
end

---@return any ...
function Iter:last()
  local last
  for item in take, self do
    last = item
  end
  return spread(last)
end

---@param source table|function
---@param state any
---@param control any
---@return vim.Iter
local function new(_, source, state, control)
  local it = setmetatable({ items = nil, first = 1, final = 0 }, Iter)
  if not vim.is_callable(source) then
    if type(source) ~= 'table' then
      vim.validate('src', source, { 'table', 'function' })
    end
    local is_list = vim.islist(source)
    if is_list or vim.isarray(source) then
      local items = new_table(#source, 0)
      for _, value in (is_list and ipairs or vim.spairs)(source) do
        items[#items + 1] = value
      end
      return holding(it, items)
    end
    source, state, control = pairs(source)
  end
  local ended = false
  it.pull = function()
    if ended then
      return nil
    end
    local item = tuple(source(state, control))
    ended, control = item == nil, (spread(item))
    return item
  end
  return it
end

return setmetatable({}, { __call = new })
