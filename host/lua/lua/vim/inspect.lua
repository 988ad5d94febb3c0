-- vim.inspect(): any value as readable Lua.

---@class vim.InspectOptions
---@field depth number?
---@field newline string?
---@field indent string?
---@field process (fun(item: any, path: any[]): any)? replaces items before they are shown

---@param name string
---@return table
local function marker(name)
  return setmetatable({}, {
    __tostring = function()
      return name
    end,
  })
end

local M = { KEY = marker('inspect.KEY'), METATABLE = marker('inspect.METATABLE') }

local escapes = { ['\a'] = 'a', ['\b'] = 'b', ['\f'] = 'f', ['\n'] = 'n', ['\r'] = 'r', ['\t'] = 't', ['\v'] = 'v' }
local rank = { number = 1, boolean = 2, string = 3, table = 4, ['function'] = 5, userdata = 6, thread = 7, cdata = 8 }
local keywords = {}
for word in ([[and break do else elseif end false for function goto if in local nil not or repeat return then true
  until while]]):gmatch('%a+') do
  keywords[word] = true
end

---@param text string
---@return string
local function quote(text)
  local escaped = text:gsub('\\', '\\\\'):gsub('(%c)(%d?)', function(char, digit)
    return '\\' .. (escapes[char] or (digit == '' and '%d' or '%03d'):format(char:byte())) .. digit
  end)
  if escaped:find('"') and not escaped:find("'") then
    return "'" .. escaped .. "'"
  end
  return '"' .. escaped:gsub('"', '\\"') .. '"'
end

---@param left any
---@param right any
---@return boolean
local function key_order(left, right)
  local kind = type(left)
  if kind == type(right) and (kind == 'string' or kind == 'number') then
    return left < right
  end
  return rank[kind] < rank[type(right)]
end

---@param t table
---@return integer length of the leading sequence
---@return any[] keys beyond it, in order
local function shape(t)
  local length, keys = 0, {}
  while rawget(t, length + 1) ~= nil do
    length = length + 1
  end
  for key in next, t do
    if type(key) ~= 'number' or key % 1 ~= 0 or key < 1 or key > length then
      keys[#keys + 1] = key
    end
  end
  table.sort(keys, key_order)
  return length, keys
end

---@param value any
---@param uses table<table, integer>
local function count_uses(value, uses)
  if type(value) == 'table' then
    uses[value] = (uses[value] or 0) + 1
    if uses[value] == 1 then
      for key, item in next, value do
        count_uses(key, uses)
        count_uses(item, uses)
      end
      count_uses(getmetatable(value), uses)
    end
  end
end

---@param process fun(item: any, path: any[]): any
---@param item any
---@param path any[]
---@param done table<table, table>
---@return any
local function processed(process, item, path, done)
  if item == nil or done[item] then
    return done[item]
  end
  local replaced = process(item, path)
  if type(replaced) ~= 'table' then
    return replaced
  end
  local function below(value, ...)
    return processed(process, value, vim.list_extend({ unpack(path) }, { ... }), done)
  end
  local result = {}
  done[item] = result
  for key, value in next, replaced do
    local new_key = below(key, key, M.KEY)
    if new_key ~= nil then
      result[new_key] = below(value, new_key)
    end
  end
  local meta = below(getmetatable(replaced), M.METATABLE)
  return setmetatable(result, type(meta) == 'table' and meta or nil)
end

---@class (private) vim.Inspection: vim.InspectOptions
---@field uses table<table, integer>
---@field ids table<any, integer>
---@field counts table<string, integer>
local Inspection = {}
Inspection.__index = Inspection

---@param value any
---@return integer
function Inspection:id(value)
  if not self.ids[value] then
    self.counts[type(value)] = (self.counts[type(value)] or 0) + 1
    self.ids[value] = self.counts[type(value)]
  end
  return self.ids[value]
end

---@param t table
---@param level integer
---@return string
function Inspection:table(t, level)
  local label = self.uses[t] > 1 and ('<%d>'):format(self:id(t)) or ''
  local length, keys = shape(t)
  local line_start = self.newline .. self.indent:rep(level + 1)
  local parts = {}
  for index = 1, length do
    parts[index] = ' ' .. self:value(rawget(t, index), level + 1)
  end
  for _, key in ipairs(keys) do
    local is_name = type(key) == 'string' and key:find('^[%a_][%w_]*$') and not keywords[key]
    local shown = is_name and key or '[' .. self:value(key, level + 1) .. ']'
    parts[#parts + 1] = line_start .. shown .. ' = ' .. self:value(rawget(t, key), level + 1)
  end
  if type(getmetatable(t)) == 'table' then
    parts[#parts + 1] = line_start .. '<metatable> = ' .. self:value(getmetatable(t), level + 1)
  end
  local ending = #parts > length and self.newline .. self.indent:rep(level) or length > 0 and ' ' or ''
  return label .. '{' .. table.concat(parts, ',') .. ending .. '}'
end

---@param value any
---@param level integer
---@return string
function Inspection:value(value, level)
  local kind = type(value)
  if kind == 'string' then
    return quote(value)
  elseif kind == 'number' or kind == 'boolean' or kind == 'nil' or kind == 'cdata' or value == vim.NIL then
    return tostring(value)
  elseif kind ~= 'table' or self.ids[value] then
    return ('<%s %d>'):format(kind, self:id(value))
  elseif getmetatable(value) == vim._empty_dict_mt and next(value) == nil then
    return tostring(value)
  end
  return level >= self.depth and '{...}' or self:table(value, level)
end

---@param value any
---@param opts vim.InspectOptions?
---@return string
function M.inspect(value, opts)
  opts = opts or {}
  if opts.process then
    value = processed(opts.process, value, {}, {})
  end
  local inspection = { uses = {}, ids = {}, counts = {} }
  inspection.depth, inspection.newline = opts.depth or math.huge, opts.newline or '\n'
  inspection.indent = opts.indent or '  '
  count_uses(value, inspection.uses)
  return setmetatable(inspection, Inspection):value(value, 0)
end

return setmetatable(M, {
  __call = function(_, ...)
    return M.inspect(...)
  end,
})
