-- Helpers for strings, and indices in UTF-8, UTF-16 and UTF-32.
local host = require('vim._host')

local M = {}
local is_space = { [9] = true, [10] = true, [11] = true, [12] = true, [13] = true, [32] = true }
local PLAIN, USUAL = { plain = true }, {}
local is_literal = { ['\n'] = true, ['\t'] = true, [' '] = true, [','] = true, ['/'] = true, [':'] = true }

---@param value any
---@param name string
local function need_string(value, name)
  if type(value) ~= 'string' then
    error(('%s: expected string, got %s'):format(name, type(value)), 3)
  end
end

---@alias vim.SplitOptions { plain: boolean?, trimempty: boolean? }

---@param text string
---@param separator string a Lua pattern; empty splits into bytes
---@param opts (vim.SplitOptions|boolean)?
---@return string[]
function M.split(text, separator, opts)
  need_string(text, 's')
  need_string(separator, 'sep')
  opts = type(opts) == 'table' and opts or opts and PLAIN or USUAL
  -- Only a plain search is compiled to machine code.
  local parts, from, is_plain = {}, 1, opts.plain or is_literal[separator]
  if separator == '' then
    for index = 1, #text do
      parts[index] = text:sub(index, index)
    end
    return parts
  end
  repeat
    local first, last = text:find(separator, from, is_plain)
    if first and last < from then
      error('Infinite loop detected', 2)
    end
    local part = text:sub(from, first and first - 1)
    if part ~= '' or #parts > 0 or not opts.trimempty then
      parts[#parts + 1] = part
    end
    from = last and last + 1
  until not from
  while opts.trimempty and parts[#parts] == '' do
    parts[#parts] = nil
  end
  return parts
end

---@param text string
---@param separator string
---@param opts (vim.SplitOptions|boolean)?
---@return fun(): string?
function M.gsplit(text, separator, opts)
  local parts, index = M.split(text, separator, opts), 0
  return function()
    index = index + 1
    return parts[index]
  end
end

---@param text string
---@return string
function M.trim(text)
  need_string(text, 's')
  local first, last = 1, #text
  while is_space[text:byte(first)] do
    first = first + 1
  end
  while last > first and is_space[text:byte(last)] do
    last = last - 1
  end
  return text:sub(first, last)
end

---Escapes what is special in a Lua pattern.
---@param text string
---@return string
function M.pesc(text)
  need_string(text, 's')
  return (text:gsub('[][().%%+*?^$-]', '%%%0'))
end

---@param text string
---@param prefix string
---@return boolean
function M.startswith(text, prefix)
  need_string(text, 's')
  need_string(prefix, 'prefix')
  return text:sub(1, #prefix) == prefix
end

---@param text string
---@param suffix string
---@return boolean
function M.endswith(text, suffix)
  need_string(text, 's')
  need_string(suffix, 'suffix')
  return suffix == '' or text:sub(-#suffix) == suffix
end

---@param left string
---@param right string
---@return -1|0|1
function M.stricmp(left, right)
  left, right = left:lower(), right:lower()
  return left == right and 0 or left < right and -1 or 1
end

---@param byte integer?
---@return boolean
local function is_continuation(byte)
  return byte ~= nil and byte >= 0x80 and byte < 0xC0
end

---The length of the character that starts at `index`; 1 for a byte that is not valid UTF-8.
---@param text string
---@param index integer
---@return integer
local function char_length(text, index)
  local lead = text:byte(index)
  if lead < 0xC0 or not is_continuation(text:byte(index + 1)) then
    return 1
  elseif lead < 0xE0 then
    return 2
  elseif not is_continuation(text:byte(index + 2)) then
    return 1
  end
  return lead < 0xF0 and 3 or is_continuation(text:byte(index + 3)) and 4 or 1
end

---@param text string
---@return integer[] # where each character starts
function M.str_utf_pos(text)
  local starts, index = {}, 1
  while index <= #text do
    starts[#starts + 1] = index
    index = index + char_length(text, index)
  end
  return starts
end

---@param text string
---@param index integer
---@return integer # the distance from `index` to the first byte of its character
function M.str_utf_start(text, index)
  if index < 1 or index > #text then
    error('index out of range', 2)
  end
  local start = index
  while start > 1 and is_continuation(text:byte(start)) do
    start = start - 1
  end
  return start + char_length(text, start) > index and start - index or 0
end

---@param text string
---@param index integer
---@return integer # the distance from `index` to the last byte of its character
function M.str_utf_end(text, index)
  local back = M.str_utf_start(text, index)
  return char_length(text, index + back) - 1 + back
end

---@alias vim.Encoding 'utf-8'|'utf-16'|'utf-32'

---Walks `text` until `bytes` bytes or `units` code units are behind.
---@param text string
---@param encoding vim.Encoding
---@param bytes number
---@param units number
---@return integer bytes
---@return integer units
local function walk(text, encoding, bytes, units)
  if encoding ~= 'utf-8' and encoding ~= 'utf-16' and encoding ~= 'utf-32' then
    error('invalid encoding: ' .. tostring(encoding), 3)
  end
  if encoding == 'utf-8' then
    local reached = math.max(0, math.min(#text, bytes, units))
    return reached, reached
  end
  return host.walk_text(text, encoding == 'utf-16', math.min(bytes, #text), math.min(units, #text))
end

---Turns a byte index into code units. Without an encoding it returns the UTF-32 and the UTF-16 index.
---@param text string
---@param encoding (vim.Encoding|integer)?
---@param index integer?
---@param strict boolean?
---@return integer, integer?
function M.str_utfindex(text, encoding, index, strict)
  if type(encoding) ~= 'string' then
    return M.str_utfindex(text, 'utf-32', encoding), (M.str_utfindex(text, 'utf-16', encoding))
  elseif index and (index > #text or index < 0) and strict ~= false then
    error('index out of range', 2)
  end
  return (select(2, walk(text, encoding, index or #text, math.huge)))
end

---Turns code units into a byte index. The older form is (text, index, use_utf16).
---@param text string
---@param encoding vim.Encoding|integer
---@param index (integer|boolean)?
---@param strict boolean?
---@return integer
function M.str_byteindex(text, encoding, index, strict)
  if type(encoding) == 'number' then
    encoding, index = index and 'utf-16' or 'utf-32', encoding
  end
  local bytes, units = walk(text, encoding, math.huge, index)
  if (units < index or index < 0) and strict ~= false then
    error('index out of range', 2)
  end
  return bytes
end

return M
