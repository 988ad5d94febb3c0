-- vim.iter(): pipelines over lists, tables and iterator functions.
-- An item is a packed tuple, since a stage may yield several values.
local pack, spread = vim.F.pack_len, vim.F.unpack_len

---@class vim.Iter
---@field private pull (fun(): table?)? the source of a lazy pipeline
---@field private items table[]? the items of a pipeline over a list
---@field private first integer
---@field private final integer
local Iter = {}
Iter.__index = Iter

---@return table? # nil when there is no first value
local function tuple(...)
  if ... ~= nil then
    return pack(...)
  end
end

---@param item table?
---@return any ...
local function values(item)
  if item then
    return spread(item)
  end
  return nil
end

---@param it vim.Iter
---@param items table[]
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
---@return table?
local function take(it)
  if it.pull then
    return it.pull()
  elseif it.first <= it.final then
    it.first = it.first + 1
    return it.items[it.first - 1]
  end
end

---@param it vim.Iter
---@param stage fun(item: table): table? gives the item to pass on, if any
---@return vim.Iter it
local function through(it, stage)
  local source = it.pull
  if source then
    it.pull = function()
      for item in source do
        item = stage(item)
        if item then
          return item
        end
      end
    end
    return it
  end
  local items = {}
  for item in take, it do
    items[#items + 1] = stage(item)
  end
  return holding(it, items)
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
  return values(take(self))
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
    return keep(spread(item)) and item or nil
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
      items[#items + 1] = pack(value)
    elseif vim.isarray(value) then
      for _, inner in vim.spairs(value) do
        add(inner, levels - 1)
      end
    else
      error('flatten() requires an array-like table')
    end
  end
  for item in take, self do
    add(item[1], depth or 1)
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
    list[#list + 1] = item.n > 1 and { spread(item) } or item[1]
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
  return values(self.first <= self.final and self.items[self.first])
end

---@return any ...
function Iter:rpeek()
  need_list(self, 'rpeek')
  return values(self.first <= self.final and self.items[self.final])
end

---@return any ...
function Iter:pop()
  local item = tuple(self:rpeek())
  self.final = self.final - 1
  return values(item)
end

---@param count integer
---@return vim.Iter
function Iter:take(count)
  local source = self.pull
  if source then
    self.pull = function()
      count = count - 1
      return count >= 0 and source() or nil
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
    if not take(self) then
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
  return values(last)
end

---@param source table|function
---@param state any
---@param control any
---@return vim.Iter
local function new(_, source, state, control)
  local it = setmetatable({}, Iter)
  if not vim.is_callable(source) then
    vim.validate('src', source, { 'table', 'function' })
    if vim.isarray(source) then
      local items = {}
      for _, value in (vim.islist(source) and ipairs or vim.spairs)(source) do
        items[#items + 1] = pack(value)
      end
      return holding(it, items)
    end
    source, state, control = pairs(source)
  end
  local ended = false
  it.pull = function()
    local item = not ended and tuple(source(state, control)) or nil
    ended, control = not item, item and item[1]
    return item
  end
  return it
end

return setmetatable({}, { __call = new })
