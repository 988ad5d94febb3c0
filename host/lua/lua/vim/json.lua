-- vim.json: JSON that keeps null, empty objects and empty arrays apart.
local host = require('vim._host')
local M = {}

local MAX_DEPTH = 1000
local escapes = { ['"'] = '"', ['\\'] = '\\', ['/'] = '/' }
for char, letter in ('\bb\ff\nn\rr\tt'):gmatch('(.)(.)') do
  escapes[char] = letter
end

---@param char string
---@return string
local function escape(char)
  return '\\' .. (escapes[char] or ('u%04x'):format(char:byte()))
end

---@param value any
---@param special string a Lua pattern for the characters to escape
---@param depth integer
---@return string
local function encode(value, special, depth)
  local kind = type(value)
  if value == nil or value == vim.NIL then
    return 'null'
  elseif kind == 'string' then
    return '"' .. value:gsub(special, escape) .. '"'
  elseif kind == 'boolean' then
    return tostring(value)
  elseif kind == 'number' then
    assert(value - value == 0, 'Cannot serialise number: must not be NaN or Infinity')
    return ('%.16g'):format(value)
  end
  assert(kind == 'table', 'Cannot serialise ' .. kind .. ': type not supported')
  assert(depth < MAX_DEPTH, 'Cannot serialise: nested too deeply')
  local parts = {}
  if vim.isarray(value) and value[0] == nil then
    local length = table.maxn(value)
    assert(length <= math.max(10, 2 * vim.tbl_count(value)), 'Cannot serialise table: excessively sparse array')
    for index = 1, length do
      parts[index] = encode(value[index], special, depth + 1)
    end
    return '[' .. table.concat(parts, ',') .. ']'
  end
  for key, item in pairs(value) do
    assert(type(key) == 'string' or type(key) == 'number', 'Cannot serialise table: a key must be a number or string')
    parts[#parts + 1] = encode(tostring(key), special, depth) .. ':' .. encode(item, special, depth + 1)
  end
  return '{' .. table.concat(parts, ',') .. '}'
end

---@param value any
---@param opts { escape_slash: boolean? }?
---@return string
function M.encode(value, opts)
  return encode(value, opts and opts.escape_slash and '[%c"\\/]' or '[%c"\\]', 0)
end

---@param value any
---@param luanil { object: boolean?, array: boolean? }
local function drop_nulls(value, luanil)
  for key, item in pairs(type(value) == 'table' and value or {}) do
    if item == vim.NIL and luanil[type(key) == 'number' and 'array' or 'object'] then
      value[key] = nil
    end
    drop_nulls(item, luanil)
  end
end

---@param text string
---@param opts { luanil: { object: boolean?, array: boolean? }? }?
---@return any
function M.decode(text, opts)
  local value = vim.F.if_nil(host.json_decode(text), vim.NIL)
  if opts and opts.luanil then
    drop_nulls(value, opts.luanil)
  end
  return value
end

return M
