-- The values of the captures that a match of vim.lpeg has noted. A capture is followed by those inside it.
local M = {}

---@class vim.lpeg.Capture
---@field how string
---@field value any

---@alias vim.lpeg.Values { n: integer, [integer]: any }

---@param values vim.lpeg.Values
local function add(values, ...)
  for index = 1, select('#', ...) do
    values[values.n + index] = (select(index, ...))
  end
  values.n = values.n + select('#', ...)
end

---@param values vim.lpeg.Values
---@param value any
local function add_one(values, value)
  values.n = values.n + 1
  values[values.n] = value
end

---@type table<string, fun(run: vim.lpeg.Run, index: integer, own: vim.lpeg.Capture, values: vim.lpeg.Values)>
local kinds = {}

---@param run vim.lpeg.Run
---@param index integer
---@param values vim.lpeg.Values?
---@return vim.lpeg.Values
local function evaluate(run, index, values)
  values = values or { n = 0 }
  kinds[run.kinds[index].how](run, index, run.kinds[index], values)
  return values
end

---Iterates over the captures from `first` to `last` that are inside none of the others.
---@param run vim.lpeg.Run
---@param first integer
---@param last integer
---@return fun(): integer?
local function outermost(run, first, last)
  return function()
    local index = first
    if index <= last then
      first = run.lasts[index] + 1
      return index
    end
  end
end

---@param run vim.lpeg.Run
---@param index integer
---@return string
local function text_of(run, index)
  return run.subject:sub(run.starts[index], run.stops[index] - 1)
end

---@param run vim.lpeg.Run
---@param first integer
---@param last integer
---@return vim.lpeg.Values
function M.between(run, first, last)
  local values = { n = 0 }
  while first <= last do
    evaluate(run, first, values)
    first = run.lasts[first] + 1
  end
  return values
end

---The values of the captures inside one, or else its text.
---@param run vim.lpeg.Run
---@param index integer
---@return vim.lpeg.Values
function M.inside(run, index)
  local values = M.between(run, index + 1, run.lasts[index])
  return values.n > 0 and values or { text_of(run, index), n = 1 }
end

function kinds.whole(run, index, _, values)
  add_one(values, text_of(run, index))
  if run.lasts[index] > index then
    add(values, vim.F.unpack_len(M.between(run, index + 1, run.lasts[index])))
  end
end

function kinds.position(run, index, _, values)
  add_one(values, run.starts[index])
end

function kinds.constant(_, _, own, values)
  add(values, vim.F.unpack_len(own.value))
end

function kinds.argument(run, _, own, values)
  add(values, run.arguments[own.value])
end

function kinds.group(run, index, own, values)
  if own.value == nil then
    add(values, vim.F.unpack_len(M.inside(run, index)))
  end
end

-- Only a group that has ended, and is inside no other capture that has, can be referred to.
function kinds.back(run, index, own, values)
  local found
  local earlier = 1
  while earlier < index do
    local other = run.kinds[earlier]
    local has_ended = run.lasts[earlier] < index
    found = has_ended and other.how == 'group' and other.value == own.value and earlier or found
    earlier = has_ended and run.lasts[earlier] + 1 or earlier + 1
  end
  assert(found, ("back reference '%s' not found"):format(tostring(own.value)))
  add(values, vim.F.unpack_len(M.inside(run, found)))
end

function kinds.table(run, index, _, values)
  local made = { n = 0 }
  local fields
  local inner = index + 1
  while inner <= run.lasts[index] do
    local other = run.kinds[inner]
    if other.how == 'group' and other.value ~= nil then
      fields = fields or {}
      fields[other.value] = M.inside(run, inner)[1]
    else
      evaluate(run, inner, made)
    end
    inner = run.lasts[inner] + 1
  end
  for position = 1, fields and made.n or 0 do
    fields[position] = made[position]
  end
  made.n = nil
  add_one(values, fields or made)
end

function kinds.call(run, index, own, values)
  add(values, own.value(vim.F.unpack_len(M.inside(run, index))))
end

function kinds.accumulate(run, index, own, values)
  assert(values.n > 0, 'no previous value for accumulator capture')
  values[values.n] = own.value(values[values.n], vim.F.unpack_len(M.inside(run, index)))
end

function kinds.query(run, index, own, values)
  local found = own.value[M.inside(run, index)[1]]
  if found ~= nil then
    add(values, found)
  end
end

function kinds.nth(run, index, own, values)
  if own.value > 0 then
    local inner = M.inside(run, index)
    assert(own.value <= inner.n, ("no capture '%d'"):format(own.value))
    add(values, inner[own.value])
  end
end

function kinds.fold(run, index, own, values)
  local sum = run.lasts[index] > index and evaluate(run, index + 1)
  assert(sum and sum.n > 0, 'no initial value for fold capture')
  local result = sum[1]
  for inner in outermost(run, run.lasts[index + 1] + 1, run.lasts[index]) do
    result = own.value(result, vim.F.unpack_len(evaluate(run, inner)))
  end
  add(values, result)
end

---@param value any
---@return string
local function as_text(value)
  assert(type(value) == 'string' or type(value) == 'number', ('invalid replacement value (a %s)'):format(type(value)))
  return tostring(value)
end

function kinds.template(run, index, own, values)
  local inner = M.between(run, index + 1, run.lasts[index])
  inner[0] = text_of(run, index)
  add(values, (own.value:gsub('%%(.)', function(letter)
    local number = tonumber(letter)
    assert(not number or number <= inner.n, ('invalid capture index (%%%s in replacement string)'):format(letter))
    return number and as_text(inner[number]) or letter
  end)))
end

function kinds.substitute(run, index, _, values)
  local pieces, at = {}, run.starts[index]
  for inner in outermost(run, index + 1, run.lasts[index]) do
    local replacement = evaluate(run, inner)
    if replacement.n > 0 then
      pieces[#pieces + 1] = run.subject:sub(at, run.starts[inner] - 1) .. as_text(replacement[1])
      at = run.stops[inner]
    end
  end
  add(values, table.concat(pieces) .. run.subject:sub(at, run.stops[index] - 1))
end

return M
