-- Matching for vim.lpeg. A tree becomes nested closures, which note their captures; values are made only afterwards.
local captures = require('vim.lpeg.captures')
local byte, sub = string.byte, string.sub

---@class vim.lpeg.Run
---@field subject string
---@field arguments any[]
---@field count integer how many captures stand
---@field kinds vim.lpeg.Capture[]
---@field starts integer[]
---@field stops integer[] the position after each capture
---@field lasts integer[] the index of the last capture inside each, or `UNFINISHED`

local UNFINISHED = 0x7fffffff

---Gives the position after its match. One that fails may leave captures behind, which whoever goes on drops.
---@alias vim.lpeg.Step fun(subject: string, at: integer, run: vim.lpeg.Run): integer?

---@type table<string, fun(value: any, first: vim.lpeg.Step, second: vim.lpeg.Step): vim.lpeg.Step>
local steps = {}

function steps.text(text)
  local length, first = #text, byte(text)
  return function(subject, at)
    local is_there = length == 0 or byte(subject, at) == first and sub(subject, at, at + length - 1) == text
    return is_there and at + length or nil
  end
end

function steps.any(count)
  return function(subject, at)
    return at + count - 1 <= #subject and at + count or nil
  end
end

function steps.set(bytes)
  return function(subject, at)
    return bytes[byte(subject, at) or -1] and at + 1 or nil
  end
end

function steps.code_points(range)
  return function(subject, at)
    local lead = byte(subject, at) or 0x80
    local length = lead < 0x80 and 1 or lead >= 0xf0 and 4 or lead >= 0xe0 and 3 or lead >= 0xc0 and 2 or nil
    if not length or length > 1 and not subject:find('^' .. ('[\128-\191]'):rep(length - 1), at + 1) then
      return nil
    end
    local code = length == 1 and lead or lead % 2 ^ (7 - length)
    for index = at + 1, at + length - 1 do
      code = code * 64 + byte(subject, index) % 64
    end
    return code >= range[1] and code <= range[2] and at + length or nil
  end
end

function steps.sequence(_, first, second)
  return function(subject, at, run)
    at = first(subject, at, run)
    if at then
      return second(subject, at, run)
    end
  end
end

function steps.choice(_, first, second)
  return function(subject, at, run)
    local count = run.count
    local after = first(subject, at, run)
    if after then
      return after
    end
    run.count = count
    return second(subject, at, run)
  end
end

steps['repeat'] = function(times, inner)
  local least, most = math.max(times, 0), times < 0 and -times or math.huge
  return function(subject, at, run)
    local done = 0
    while done < most do
      local count = run.count
      local after = inner(subject, at, run)
      if not after then
        run.count = count
        break
      end
      at, done = after, done + 1
    end
    return done >= least and at or nil
  end
end

---A repeated set, in one loop.
---@param least integer
---@param bytes table<integer, boolean>
---@return vim.lpeg.Step
local function span(least, bytes)
  return function(subject, at)
    local after, length = at, #subject
    while after <= length and bytes[byte(subject, after)] do
      after = after + 1
    end
    return after - at >= least and after or nil
  end
end

---The capture of a repeated set, as of a word. Nothing is noted unless it matches.
---@param kind vim.lpeg.Capture
---@param inner vim.lpeg.Step
---@return vim.lpeg.Step
local function captured_span(kind, inner)
  return function(subject, at, run)
    local after = inner(subject, at, run)
    if after then
      local index = run.count + 1
      run.count, run.kinds[index], run.starts[index], run.stops[index], run.lasts[index] = index, kind, at, after, index
    end
    return after
  end
end

steps['not'] = function(_, inner)
  return function(subject, at, run)
    local count = run.count
    local after = inner(subject, at, run)
    run.count = count
    return not after and at or nil
  end
end

function steps.ahead(_, inner)
  return function(subject, at, run)
    return inner(subject, at, run) and at
  end
end

function steps.behind(length, inner)
  return function(subject, at, run)
    return at > length and inner(subject, at - length, run) or nil
  end
end

function steps.capture(kind, inner)
  return function(subject, at, run)
    local index = run.count + 1
    run.count, run.kinds[index], run.starts[index], run.stops[index], run.lasts[index] = index, kind, at, at, UNFINISHED
    local after = inner(subject, at, run)
    if after then
      run.stops[index], run.lasts[index] = after, run.count
    end
    return after
  end
end

function steps.match_time(decide, inner)
  local group = steps.capture({ how = 'group' }, inner)
  return function(subject, at, run)
    local index = run.count + 1
    local after = group(subject, at, run)
    if not after then
      return nil
    end
    local answer = vim.F.pack_len(decide(subject, after, vim.F.unpack_len(captures.inside(run, index))))
    local stop = answer[1] == true and after or answer[1] or nil
    if stop and (stop < after or stop > #subject + 1) then
      error('invalid position returned by match-time capture', 0)
    end
    local values = vim.F.pack_len(unpack(answer, 2, answer.n))
    run.count = values.n > 0 and index or index - 1
    run.kinds[index], run.stops[index], run.lasts[index] = { how = 'constant', value = values }, stop or at, index
    return stop
  end
end

---@param tree vim.lpeg.Node
---@return boolean
local function is_span(tree)
  return tree.kind == 'repeat' and tree.value >= 0 and tree[1].kind == 'set'
end

---@param tree vim.lpeg.Node
---@param rules table<any, vim.lpeg.Step>?
---@return vim.lpeg.Step
local function compile(tree, rules)
  local name = tree.value
  if tree.kind == 'rule' then
    assert(rules, ("rule '%s' used outside a grammar"):format(tostring(name)))
    return function(subject, at, run)
      return rules[name](subject, at, run)
    end
  elseif tree.kind == 'grammar' then
    local own = {}
    for key, rule in pairs(tree.value) do
      own[key] = compile(rule, own)
    end
    return compile(tree[1], own)
  elseif is_span(tree) then
    return span(tree.value, tree[1].value)
  elseif tree.kind == 'capture' and is_span(tree[1]) then
    return captured_span(tree.value, compile(tree[1]))
  end
  return steps[tree.kind](tree.value, tree[1] and compile(tree[1], rules), tree[2] and compile(tree[2], rules))
end

---@param tree vim.lpeg.Node
---@param subject string
---@param start integer
---@param arguments any[]
---@return any ...
return function(tree, subject, start, arguments)
  tree.step = tree.step or compile(tree)
  local run = { subject = subject, arguments = arguments, count = 0, kinds = {}, starts = {}, stops = {}, lasts = {} }
  local after = tree.step(subject, start, run)
  local values = after and captures.between(run, 1, run.count)
  if values and values.n > 0 then
    return vim.F.unpack_len(values)
  end
  return after
end
