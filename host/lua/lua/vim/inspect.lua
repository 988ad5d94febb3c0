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
local FEW_KEYS, KEPT_NAMES = 8, 1000
local keywords = {}
for word in ([[and break do else elseif end false for function goto if in local nil not or repeat return then true
  until while]]):gmatch('%a+') do
  keywords[word] = true
end

---@param text string
---@return string
local function quote(text)
  if not text:find('[%c"\\]') then
    return '"' .. text .. '"'
  end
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

--- Whether a string key needs no brackets. A few keys make up most tables.
---@type table<string, boolean>
local names, name_count = {}, 0

---@param key string
---@return boolean
local function is_name(key)
  if names[key] == nil then
    if name_count == KEPT_NAMES then
      names, name_count = {}, 0
    end
    names[key], name_count = key:find('^[%a_][%w_]*$') ~= nil and not keywords[key], name_count + 1
  end
  return names[key]
end

---@param t table
---@return integer length of the leading sequence
---@return any[]? keys beyond it, in order
local function shape(t)
  local length, keys, count = 0, nil, 0
  while rawget(t, length + 1) ~= nil do
    length = length + 1
  end
  for key in next, t do
    if type(key) ~= 'number' or key % 1 ~= 0 or key < 1 or key > length then
      keys, count = keys or { key, nil, nil, nil }, count + 1
      -- A few keys are sorted as they come, which spares leaving compiled code for table.sort().
      local place = count
      while count <= FEW_KEYS and place > 1 and key_order(key, keys[place - 1]) do
        keys[place], place = keys[place - 1], place - 1
      end
      keys[place] = key
    end
  end
  if count > FEW_KEYS then
    table.sort(keys, key_order)
  end
  return length, keys
end

---@param value any
---@param uses table<table, integer>
local function count_uses(value, uses)
  if type(value) == 'table' then
    uses[value] = (uses[value] or 0) + 1
    if uses[value] == 1 then
      for key, item in next, value do
        if type(key) == 'table' or type(item) == 'table' then
          count_uses(key, uses)
          count_uses(item, uses)
        end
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
---@field ids table<any, integer>?
---@field counts table<string, integer>?
---@field out string.buffer
local Inspection = {}
Inspection.__index = Inspection

---@param value any
---@return integer
function Inspection:id(value)
  self.ids, self.counts = self.ids or {}, self.counts or {}
  if not self.ids[value] then
    self.counts[type(value)] = (self.counts[type(value)] or 0) + 1
    self.ids[value] = self.counts[type(value)]
  end
  return self.ids[value]
end

---@param level integer
function Inspection:break_line(level)
  self.out:put(self.newline, self.indent:rep(level))
end

---@param t table
---@param level integer
function Inspection:table(t, level)
  local out, meta, length, keys = self.out, getmetatable(t), shape(t)
  out:put(self.uses[t] > 1 and ('<%d>{'):format(self:id(t)) or '{')
  for index = 1, length do
    out:put(index > 1 and ', ' or ' ')
    self:value(rawget(t, index), level + 1)
  end
  for index = 1, keys and #keys or 0 do
    local key = keys[index]
    out:put(length + index > 1 and ',' or '')
    self:break_line(level + 1)
    if type(key) == 'string' and is_name(key) then
      out:put(key, ' = ')
    else
      out:put('[')
      self:value(key, level + 1)
      out:put('] = ')
    end
    self:value(rawget(t, key), level + 1)
  end
  if type(meta) == 'table' then
    out:put((keys or length > 0) and ',' or '')
    self:break_line(level + 1)
    out:put('<metatable> = ')
    self:value(meta, level + 1)
  end
  if keys or type(meta) == 'table' then
    self:break_line(level)
  elseif length > 0 then
    out:put(' ')
  end
  out:put('}')
end

---@param value any
---@param level integer
function Inspection:value(value, level)
  local kind, out = type(value), self.out
  if kind == 'number' then
    out:put(value)
  elseif kind == 'string' then
    out:put(quote(value))
  elseif kind == 'boolean' or kind == 'nil' or kind == 'cdata' or value == vim.NIL then
    out:put(tostring(value))
  elseif kind ~= 'table' or self.ids and self.ids[value] then
    out:putf('<%s %d>', kind, self:id(value))
  elseif getmetatable(value) == vim._empty_dict_mt and next(value) == nil then
    out:put(tostring(value))
  elseif level >= self.depth then
    out:put('{...}')
  else
    self:table(value, level)
  end
end

local USUAL = {}
--- It is taken while in use, since a metamethod may inspect something else.
---@type string.buffer?
local spare_buffer

---@param value any
---@param opts vim.InspectOptions?
---@return string
function M.inspect(value, opts)
  opts = opts or USUAL
  if opts.process then
    value = processed(opts.process, value, {}, {})
  end
  local inspection = {
    uses = {},
    out = spare_buffer or require('string.buffer').new(),
    depth = opts.depth or math.huge,
    newline = opts.newline or '\n',
    indent = opts.indent or '  ',
  }
  spare_buffer = nil
  count_uses(value, inspection.uses)
  setmetatable(inspection, Inspection):value(value, 0)
  local text = inspection.out:tostring()
  spare_buffer = #text < 10000 and inspection.out:reset() or nil
  return text
end

return setmetatable(M, {
  __call = function(_, ...)
    return M.inspect(...)
  end,
})
