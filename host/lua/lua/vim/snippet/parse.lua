-- The snippet syntax of the Language Server Protocol.

---@class vim.snippet.Node
---@field text string? literal text
---@field tabstop integer?
---@field variable string?
---@field children vim.snippet.Node[]? a placeholder, or a variable's default
---@field choices string[]?
---@field transform { regex: string, format: (vim.snippet.Node|vim.snippet.Format)[], options: string }?

---@class vim.snippet.Format a group of a transform's pattern
---@field capture integer
---@field modifier string?
---@field if_text string?
---@field else_text string?

---@class (private) vim.snippet.Scanner
---@field source string
---@field at integer
local Scanner = {}
Scanner.__index = Scanner

---Moves past a Lua pattern if it comes next.
---@param pattern string with up to two captures
---@return string? first
---@return string? second
function Scanner:take(pattern)
  local _, last, first, second = self.source:find('^' .. pattern, self.at)
  self.at = last and last + 1 or self.at
  return last and (first or ''), second
end

---@param pattern string
---@return string
function Scanner:expect(pattern)
  return self:take(pattern) or error(('snippet parsing failed at byte %d'):format(self.at), 0)
end

---Reads up to one of the characters `stops`. A backslash makes those, and `$`, `}` and itself, ordinary.
---@param stops string
---@return string
function Scanner:text(stops)
  local parts = {}
  repeat
    local part = self:take('\\([\\$}' .. stops .. '])') or self:take('(\\)') or self:take('([^\\' .. stops .. ']+)')
    parts[#parts + 1] = part
  until not part
  return table.concat(parts)
end

---@return vim.snippet.Format?
function Scanner:format()
  local plain = self:take('%$(%d+)') or self:take('%${(%d+)}')
  local capture = plain or self:take('%${(%d+):')
  local format = capture and { capture = tonumber(capture) }
  if plain or not format then
    return format
  end
  local sign = self:take('([/+?-]?)')
  if sign == '?' then
    format.if_text = self:text(':')
    self:expect(':')
  end
  format[sign == '/' and 'modifier' or sign == '+' and 'if_text' or 'else_text'] = self:text('}')
  self:expect('}')
  return format
end

---@return table # the field `transform` of a node
function Scanner:transform()
  local regex, format = self:text('/'), {}
  self:expect('/')
  while not self:take('/') do
    format[#format + 1] = self:format() or { text = self:expect('(%$?)') .. self:text('$/') }
    assert(self.at <= #self.source, 'snippet parsing failed: a transform has no end')
  end
  return { regex = regex, format = format, options = self:expect('(%a*)}') }
end

---@return vim.snippet.Node? # what a `$` starts, if it starts anything
function Scanner:element()
  local name, opener = self:take('%$(%d+)') or self:take('%$([%a_][%w_]*)'), nil
  if not name then
    name, opener = self:take('%${([%w_]+)([}:|/])')
  end
  local node = name and (tonumber(name) and { tabstop = tonumber(name) } or { variable = name })
  if opener == ':' then
    node.children = self:nodes('}')
    self:expect('}')
  elseif opener == '|' then
    node.choices = {}
    repeat
      table.insert(node.choices, self:text(',|'))
    until not self:take(',')
    self:expect('|}')
  elseif opener == '/' then
    node.transform = self:transform()
  end
  return node
end

---@param closer string
---@return vim.snippet.Node[]
function Scanner:nodes(closer)
  local nodes = {}
  while self.at <= #self.source and self.source:sub(self.at, self.at) ~= closer do
    nodes[#nodes + 1] = self:element() or { text = self:take('(%$?)') .. self:text('$' .. closer) }
  end
  return nodes
end

---@param source string
---@return vim.snippet.Node[]
return function(source)
  return setmetatable({ source = source, at = 1 }, Scanner):nodes('')
end
