-- vim.lpeg: parsing expression grammars, with the interface of LPeg 1.1. This part builds the trees of patterns.
local matcher = require('vim.lpeg.match')
local M = { version = 'LPeg 1.1.0' }

---@class vim.lpeg.Node
---@field kind string
---@field [integer] vim.lpeg.Node
---@field value any

---@alias vim.lpeg.Pattern userdata

local prototype = newproxy(true)
local operators = getmetatable(prototype)
operators.__index = M

---@param kind string
---@param value any
---@param ... vim.lpeg.Node
---@return vim.lpeg.Pattern
local function pattern(kind, value, ...)
  return debug.setfenv(newproxy(prototype), { kind = kind, value = value, ... })
end

---@param value any
---@return 'pattern'?
function M.type(value)
  return getmetatable(value) == operators and 'pattern' or nil
end

---@param value any
---@return vim.lpeg.Node
local function node(value)
  return debug.getfenv(M.P(value))
end

---@param tree vim.lpeg.Node
---@param rules table<any, vim.lpeg.Node>?
---@param visiting table<any, boolean>? the rules that have been entered with no text taken
---@return boolean
local function may_be_empty(tree, rules, visiting)
  local kind = tree.kind
  if kind == 'rule' then
    if not (rules and visiting and rules[tree.value]) then
      return false
    elseif visiting[tree.value] then
      error(("rule '%s' may be left recursive"):format(tostring(tree.value)), 0)
    end
    visiting[tree.value] = true
    local result = may_be_empty(rules[tree.value], rules, visiting)
    visiting[tree.value] = nil
    return result
  elseif kind == 'grammar' then
    return may_be_empty(tree[1], tree.value, {})
  elseif kind == 'sequence' then
    return may_be_empty(tree[1], rules, visiting) and may_be_empty(tree[2], rules, visiting)
  elseif kind == 'choice' then
    local first, second = may_be_empty(tree[1], rules, visiting), may_be_empty(tree[2], rules, visiting)
    return first or second
  elseif tree[1] then
    local is_optional = kind == 'ahead' or kind == 'not' or kind == 'behind' or kind == 'repeat' and tree.value <= 0
    return may_be_empty(tree[1], rules, visiting) or is_optional
  end
  return tree.value == '' or tree.value == 0
end

---@param tree vim.lpeg.Node
---@param rules table<any, vim.lpeg.Node>
---@param name any of the rule that holds it
local function check_rule(tree, rules, name)
  if tree.kind == 'rule' and not rules[tree.value] then
    error(("rule '%s' undefined in given grammar"):format(tostring(tree.value)), 0)
  elseif tree.kind == 'repeat' and tree.value >= 0 and may_be_empty(tree[1], rules, {}) then
    error(("empty loop in rule '%s'"):format(tostring(name)), 0)
  end
  for _, part in ipairs(tree.kind ~= 'grammar' and tree or {}) do
    check_rule(part, rules, name)
  end
end

---@param definitions table
---@return vim.lpeg.Pattern
local function grammar(definitions)
  local rules, first = {}, type(definitions[1]) == 'string' and definitions[1] or 1
  for name, rule in pairs(definitions) do
    rules[name] = (name ~= 1 or first == 1) and node(rule) or nil
  end
  if not rules[first] then
    error(first == 1 and 'grammar has no initial rule' or ("initial rule '%s' is not defined"):format(first), 3)
  end
  for name, rule in pairs(rules) do
    may_be_empty(rule, rules, { [name] = true })
    check_rule(rule, rules, name)
  end
  return pattern('grammar', rules, { kind = 'rule', value = first })
end

---@param value any
---@return vim.lpeg.Pattern
function M.P(value)
  local kind = type(value)
  if M.type(value) then
    return value
  elseif kind == 'string' or value == true then
    return pattern('text', value == true and '' or value)
  elseif kind == 'number' then
    return value >= 0 and pattern('any', value) or -M.P(-value)
  elseif value == false then
    return pattern('set', {})
  elseif kind == 'function' then
    return M.Cmt('', value)
  elseif kind == 'table' then
    return grammar(value)
  end
  error(('bad argument (lpeg-pattern expected, got %s)'):format(kind), 3)
end

---@param has fun(byte: integer): any
---@return vim.lpeg.Pattern
local function set_of(has)
  local bytes = {}
  for byte = 0, 255 do
    bytes[byte] = has(byte) and true or false
  end
  return pattern('set', bytes)
end

---@param characters string
function M.S(characters)
  return set_of(function(byte)
    return characters:find(string.char(byte), 1, true)
  end)
end

---@param ... string each with the first and the last character of a range
function M.R(...)
  local bytes = {}
  for _, range in ipairs({ ... }) do
    assert(#range == 2, 'range must have two characters')
    for byte = range:byte(1), range:byte(2) do
      bytes[byte] = true
    end
  end
  return pattern('set', bytes)
end

---@param first integer
---@param last integer
function M.utfR(first, last)
  assert(first <= last, 'empty range')
  return pattern('code_points', { first, last })
end

---@param name any
function M.V(name)
  assert(name ~= nil, 'non-nil value expected')
  return pattern('rule', name)
end

---@param tree vim.lpeg.Node
---@return integer?
local function fixed_length(tree)
  local kind, first, second = tree.kind, tree[1] and fixed_length(tree[1]), tree[2] and fixed_length(tree[2])
  if kind == 'sequence' then
    return first and second and first + second
  elseif kind == 'choice' then
    return first == second and first or nil
  end
  local lengths = { set = 1, ahead = 0, behind = 0, ['not'] = 0, any = tree.value }
  return kind == 'text' and #tree.value or lengths[kind]
end

function M.B(inner)
  return pattern('behind', assert(fixed_length(node(inner)), 'pattern may not have fixed length'), node(inner))
end

---@param classes table?
---@return table<string, vim.lpeg.Pattern>
function M.locale(classes)
  classes = classes or {}
  for name, class in ('alnum %w alpha %a cntrl %c digit %d graph [!-~] lower %l punct %p space %s upper %u xdigit %x')
    :gmatch('(%S+) (%S+)') do
    classes[name] = set_of(function(byte)
      return byte < 128 and string.char(byte):find(class)
    end)
  end
  classes.print = M.R(' ~')
  return classes
end

---@param tree vim.lpeg.Node
---@return table<integer, boolean>? # the bytes, if it matches exactly one
local function single_bytes(tree)
  if tree.kind == 'text' and #tree.value == 1 then
    return { [tree.value:byte()] = true }
  elseif tree.kind == 'any' and tree.value == 1 then
    return node(M.R('\0\255')).value
  end
  return tree.kind == 'set' and tree.value or nil
end

function operators.__mul(first, second)
  return pattern('sequence', nil, node(first), node(second))
end

function operators.__add(first, second)
  local one, other = single_bytes(node(first)), single_bytes(node(second))
  return one and other and set_of(function(byte)
    return one[byte] or other[byte]
  end) or pattern('choice', nil, node(first), node(second))
end

function operators.__sub(wanted, unwanted)
  local one, other = single_bytes(node(wanted)), single_bytes(node(unwanted))
  return one and other and set_of(function(byte)
    return one[byte] and not other[byte]
  end) or -M.P(unwanted) * wanted
end

function operators.__unm(inner)
  return pattern('not', nil, node(inner))
end

function operators.__len(inner)
  return pattern('ahead', nil, node(inner))
end

function operators.__pow(inner, count)
  if count >= 0 and may_be_empty(node(inner)) then
    error('loop body may accept empty string', 2)
  end
  return pattern('repeat', count, node(inner))
end

---@param how string
---@param inner any
---@param value any
---@return vim.lpeg.Pattern
local function capture(how, inner, value)
  return pattern('capture', { how = how, value = value }, node(inner))
end

function operators.__div(inner, replacement)
  local how = ({ string = 'template', number = 'nth', table = 'query', ['function'] = 'call' })[type(replacement)]
  return capture(assert(how, 'invalid replacement value'), inner, replacement)
end

function operators.__mod(inner, fold)
  return capture('accumulate', inner, fold)
end

for name, how in pairs({ C = 'whole', Cf = 'fold', Cg = 'group', Cs = 'substitute', Ct = 'table' }) do
  M[name] = function(inner, value)
    return capture(how, inner, value)
  end
end

for name, how in pairs({ Carg = 'argument', Cb = 'back', Cp = 'position' }) do
  M[name] = function(value)
    return capture(how, '', value)
  end
end

function M.Cc(...)
  return capture('constant', '', vim.F.pack_len(...))
end

---@param decide fun(subject: string, position: integer, ...): (boolean|integer)?, ...
function M.Cmt(inner, decide)
  return pattern('match_time', decide, node(inner))
end

-- Matching uses Lua's own stack.
function M.setmaxstack() end

---@param subject string
---@param start integer?
---@return any ... the captures, or else the position after the match; nil for none
function M.match(wanted, subject, start, ...)
  subject, start = tostring(subject), start or 1
  start = start > 0 and math.min(start, #subject + 1) or math.max(1, #subject + start + 1)
  return matcher(node(wanted), subject, start, { ... })
end

return M
