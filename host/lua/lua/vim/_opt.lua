-- vim.opt: options whose lists, maps and flags are Lua tables.
local api = vim.api

local maps = { fillchars = true, listchars = true, winhighlight = true }

---How an option's text is read: as it is, or as a 'list', 'map' or 'flags'.
---@param info table
---@return 'plain'|'list'|'map'|'flags'
local function kind_of(info)
  return maps[info.name] and 'map' or info.flaglist and 'flags' or info.commalist and 'list' or 'plain'
end

---@param info table
---@param text string
---@return string[]
local function split(info, text)
  local items = {}
  if info.flaglist or not info.commalist then
    for index = 1, #text do
      local flag = text:sub(index, index)
      items[#items + 1] = (flag ~= ',' or not info.commalist) and flag or nil
    end
    return items
  end
  -- A comma belongs to an item when it is escaped, or is the item itself as in 'isfname'.
  for item in text:gsub('\\,', '\\\0'):gsub('%^,,', '^\0,'):gsub(',,,', ',\0,'):gmatch('[^,]+') do
    items[#items + 1] = item:gsub('%z', ',')
  end
  return items
end

---@param info table
---@param value string|table
---@return string[]
local function items_of(info, value)
  if type(value) ~= 'table' then
    return split(info, value)
  end
  local items, keys = { unpack(value) }, {}
  for key, setting in pairs(value) do
    keys[#keys + 1] = type(key) == 'string' and setting and key or nil
  end
  table.sort(keys)
  for _, key in ipairs(keys) do
    items[#items + 1] = kind_of(info) == 'map' and key .. ':' .. value[key] or key
  end
  return items
end

---@param info table
---@param item string
---@return string # what two items share when one replaces the other
local function identity(info, item)
  return kind_of(info) == 'map' and item:match('^[^:]*') or item
end

---@param info table
---@param items string[]
---@return string
local function join(info, items)
  local kept, place = {}, {}
  local may_repeat = info.allows_duplicates and kind_of(info) == 'list'
  for _, item in ipairs(items) do
    local key = identity(info, item)
    place[key] = not may_repeat and place[key] or #kept + 1
    kept[place[key]] = item
  end
  if kind_of(info) == 'map' then
    table.sort(kept)
  end
  return table.concat(kept, info.commalist and ',' or '')
end

---@class vim.Option
---@field _info table
---@field _scope string?
---@field _value any
local Option = {}
Option.__index = Option

---@param option vim.Option
---@param value any
---@return vim.Option
local function with_value(option, value)
  return setmetatable({ _info = option._info, _scope = option._scope, _value = value }, Option)
end

---@param option vim.Option
local function store(option)
  api.nvim_set_option_value(option._info.name, option._value, { scope = option._scope })
end

---@param info table
---@param left any
---@param right any
---@return any
local function concatenate(info, left, right)
  if kind_of(info) == 'plain' then
    return left .. right
  end
  return join(info, vim.list_extend(items_of(info, left), items_of(info, right)))
end

function Option:__add(value)
  local is_number = self._info.type == 'number'
  return with_value(self, is_number and self._value + value or concatenate(self._info, self._value, value))
end

function Option:__pow(value)
  local is_number = self._info.type == 'number'
  return with_value(self, is_number and self._value * value or concatenate(self._info, value, self._value))
end

function Option:__sub(value)
  local info = self._info
  if info.type == 'number' then
    return with_value(self, self._value - value)
  elseif kind_of(info) == 'plain' then
    return with_value(self, (self._value:gsub(vim.pesc(value), '', 1)))
  end
  local unwanted = {}
  for _, item in ipairs(items_of(info, value)) do
    unwanted[identity(info, item)] = true
  end
  local kept = vim.tbl_filter(function(item)
    return not unwanted[identity(info, item)]
  end, split(info, self._value))
  return with_value(self, join(info, kept))
end

---@param value any
function Option:append(value)
  store(self + value)
end

---@param value any
function Option:prepend(value)
  store(self ^ value)
end

---@param value any
function Option:remove(value)
  store(self - value)
end

---@return any
function Option:get()
  local kind = kind_of(self._info)
  if kind == 'plain' then
    return self._value
  elseif kind == 'list' then
    return split(self._info, self._value)
  end
  local entries = {}
  for _, item in ipairs(split(self._info, self._value)) do
    entries[identity(self._info, item)] = kind == 'flags' or item:match(':(.*)')
  end
  return entries
end

---@param scope string?
---@return table<string, vim.Option>
local function options(scope)
  return setmetatable({}, {
    __index = function(_, name)
      local info = api.nvim_get_option_info2(name, {})
      local value = api.nvim_get_option_value(name, { scope = scope == 'global' and scope or nil })
      return setmetatable({ _info = info, _scope = scope, _value = value }, Option)
    end,
    __newindex = function(_, name, value)
      if getmetatable(value) == Option then
        value = value._value
      elseif type(value) == 'table' then
        local info = api.nvim_get_option_info2(name, {})
        value = join(info, items_of(info, value))
      elseif value ~= nil and type(value) ~= 'string' and maps[api.nvim_get_option_info2(name, {}).name] then
        error(("Invalid option type '%s' for '%s', should be string or table"):format(type(value), name), 2)
      end
      api.nvim_set_option_value(name, value, { scope = scope })
    end,
  })
end

return { opt = options(), opt_local = options('local'), opt_global = options('global') }
