-- vim.re: patterns of vim.lpeg, written as text.
local lpeg = vim.lpeg
local M = {}

local NAME = '[%a_][%w_]*'

---@type table<string, vim.lpeg.Pattern>
local classes = {}
---@type table<string, vim.lpeg.Pattern>
local compiled = {}

function M.updatelocale()
  classes, compiled = lpeg.locale({ nl = lpeg.P('\n') }), setmetatable({}, { __mode = 'v' })
  for letter, name in ('a alpha c cntrl d digit g graph l lower p punct s space u upper w alnum x xdigit')
    :gmatch('(%a) (%a+)') do
    classes[letter], classes[letter:upper()] = classes[name], 1 - classes[name]
  end
end
M.updatelocale()

---@class (private) vim.re.Parser
---@field text string
---@field at integer
---@field definitions table
local Parser = {}
Parser.__index = Parser

---@param wanted string a Lua pattern
---@return string? # its capture, or else its match
function Parser:take_here(wanted)
  local first, last, captured = self.text:find('^' .. wanted, self.at)
  self.at = last and last + 1 or self.at
  return first and (captured or self.text:sub(first, last))
end

---The same, after blanks and comments.
---@param wanted string
---@return string?
function Parser:take(wanted)
  repeat
    local skipped = self:take_here('%s+') or self:take_here('%-%-[^\n]*')
  until not skipped
  return self:take_here(wanted)
end

---@generic T
---@param found T?
---@return T
function Parser:need(found)
  return found or error(("pattern error near '%s'"):format(self.text:sub(self.at, self.at + 20)), 0)
end

---@param name string?
---@return any
function Parser:defined(name)
  return self.definitions[self:need(name)] or error('undefined name: ' .. name, 0)
end

---@return vim.lpeg.Pattern?
function Parser:class_name()
  local name = self:take_here('%%(' .. NAME .. ')')
  return name and lpeg.P(self.definitions[name] or classes[name] or error(("name '%s' undefined"):format(name), 0))
end

---@return string?
function Parser:quoted()
  return self:take("'([^']*)'") or self:take('"([^"]*)"')
end

---@return boolean
function Parser:is_at_rule()
  self:take('')
  return self.text:find('^' .. NAME .. '%s*<%-', self.at) ~= nil
end

---@return vim.lpeg.Pattern
function Parser:set()
  local is_negated, set = self:take_here('%^'), lpeg.P(false)
  repeat
    local class = self:class_name()
    local range = not class and self:take_here('.%-[^]]')
    set = set + (class or range and lpeg.R(range:sub(1, 1) .. range:sub(3)) or self:need(self:take_here('.')))
  until self:take_here(']')
  return is_negated and 1 - set or set
end

---@param closer string
---@return vim.lpeg.Pattern
function Parser:enclosed(closer)
  local inner = self:expression()
  self:need(self:take(closer))
  return inner
end

---@param subject string
---@param at integer
---@param earlier any
---@return integer?
local function repeats(subject, at, earlier)
  return type(earlier) == 'string' and subject:sub(at, at + #earlier - 1) == earlier and at + #earlier or nil
end

---@return vim.lpeg.Pattern?
function Parser:primary()
  local text = self:quoted()
  if text then
    return lpeg.P(text)
  elseif self:take('%(') then
    return self:enclosed('%)')
  elseif self:take('%[') then
    return self:set()
  elseif self:take('%.') then
    return lpeg.P(1)
  elseif self:take('{:') then
    local name = self:take_here('(' .. NAME .. '):')
    return lpeg.Cg(self:enclosed(':}'), name)
  elseif self:take('{}') then
    return lpeg.Cp()
  elseif self:take('{~') then
    return lpeg.Cs(self:enclosed('~}'))
  elseif self:take('{|') then
    return lpeg.Ct(self:enclosed('|}'))
  elseif self:take('{') then
    return lpeg.C(self:enclosed('}'))
  end
  local back = self:take('=(' .. NAME .. ')')
  local rule = not back and not self:is_at_rule() and (self:take(NAME) or self:take('<(' .. NAME .. ')>'))
  return back and lpeg.Cmt(lpeg.Cb(back), repeats) or rule and lpeg.V(rule) or self:class_name()
end

---@param inner vim.lpeg.Pattern
---@return vim.lpeg.Pattern?
function Parser:suffix(inner)
  local sign = self:take('[+*?]')
  local bound = not sign and self:take('%^([+-]%d+)')
  local times = not sign and not bound and self:take('%^(%d+)')
  if sign or bound then
    return inner ^ (tonumber(bound) or ({ ['+'] = 1, ['*'] = 0, ['?'] = -1 })[sign])
  elseif times then
    local all = lpeg.P(true)
    for _ = 1, tonumber(times) do
      all = all * inner
    end
    return all
  elseif self:take('%->') then
    return self:take('{}') and lpeg.Ct(inner)
      or inner / (self:quoted() or tonumber(self:take('%d+')) or self:defined(self:take(NAME)))
  elseif self:take('=>') then
    return lpeg.Cmt(inner, self:defined(self:take(NAME)))
  elseif self:take('>>') then
    return inner % self:defined(self:take(NAME))
  elseif self:take('~>') then
    return lpeg.Cf(inner, self:defined(self:take(NAME)))
  end
end

---@return vim.lpeg.Pattern?
function Parser:term()
  if self:take('&') then
    return #self:need(self:term())
  elseif self:take('!') then
    return -self:need(self:term())
  end
  local term, longer = nil, self:primary()
  while longer do
    term, longer = longer, self:suffix(longer)
  end
  return term
end

---@return vim.lpeg.Pattern
function Parser:expression()
  if self:is_at_rule() then
    return self:grammar()
  end
  local sequence = lpeg.P(true)
  for term in self.term, self do
    sequence = sequence * term
  end
  return self:take('/') and sequence + self:expression() or sequence
end

---@return vim.lpeg.Pattern
function Parser:grammar()
  local rules = {}
  while self:is_at_rule() do
    local name = self:take('(' .. NAME .. ')%s*<%-')
    assert(not rules[name], ("'%s' already defined as a rule"):format(name))
    rules[1], rules[name] = rules[1] or name, self:is_at_rule() and lpeg.P(true) or self:expression()
  end
  return lpeg.P(rules)
end

---@param text string|vim.lpeg.Pattern
---@param definitions table?
---@return vim.lpeg.Pattern
function M.compile(text, definitions)
  local known = lpeg.type(text) and text or not definitions and compiled[text]
  if known then
    return known
  end
  local pattern = setmetatable({ text = text, at = 1, definitions = definitions or {} }, Parser):enclosed('$')
  compiled[text] = not definitions and pattern or nil
  return pattern
end

---@param subject string
---@param pattern string|vim.lpeg.Pattern
---@param start integer?
---@return any ...
function M.match(subject, pattern, start)
  return M.compile(pattern):match(subject, start)
end

---@param subject string
---@param pattern string|vim.lpeg.Pattern
---@param start integer?
---@return integer? first
---@return integer? last
function M.find(subject, pattern, start)
  local wanted = M.compile(pattern) / 0
  local first, after = ((1 - wanted) ^ 0 * lpeg.Cp() * wanted * lpeg.Cp()):match(subject, start)
  if first then
    return first, after - 1
  end
  return nil
end

---@param subject string
---@param pattern string|vim.lpeg.Pattern
---@param replacement any as after `/`
---@return string
function M.gsub(subject, pattern, replacement)
  return lpeg.Cs((M.compile(pattern) / replacement + 1) ^ 0):match(subject)
end

return M
