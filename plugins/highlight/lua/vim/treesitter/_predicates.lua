-- The predicates and directives that queries may use, by name.
local ts = require('vim.treesitter')

---@alias vim.treesitter.Handler
---| fun(match: TSNode[][], pattern: integer, source: integer|string, arguments: any[], metadata: table?): boolean?

local M = {
  ---@type table<string, vim.treesitter.Handler>
  predicates = {},
  ---@type table<string, vim.treesitter.Handler>
  directives = {},
}

---@param make fun(key: any): any
---@return table # makes the value of each key once
local function memo(make)
  return setmetatable({}, {
    __mode = 'k',
    __index = function(known, key)
      known[key] = make(key)
      return known[key]
    end,
  })
end

local regexes = memo(function(pattern)
  return vim.regex(pattern:find('^\\[vVmM]') and pattern or '\\v' .. pattern)
end)

local word_sets = memo(function(arguments)
  local words = {}
  for index = 3, #arguments do
    words[arguments[index]] = true
  end
  return words
end)

---@type table<string, fun(node: TSNode, source: integer|string, arguments: any[], match: table): any>
local tests = {
  eq = function(node, source, arguments, match)
    local other = arguments[3]
    if type(other) == 'number' then
      other = match[other] and ts.get_node_text(match[other][1], source)
    end
    return ts.get_node_text(node, source) == other
  end,
  match = function(node, source, arguments)
    return regexes[arguments[3]]:match_str(ts.get_node_text(node, source))
  end,
  ['lua-match'] = function(node, source, arguments)
    return ts.get_node_text(node, source):find(arguments[3])
  end,
  contains = function(node, source, arguments)
    local text = ts.get_node_text(node, source)
    for index = 3, #arguments do
      if text:find(arguments[index], 1, true) then
        return true
      end
    end
  end,
}
tests['vim-match'] = tests.match

---@param test function
---@param decisive boolean the result of one node that decides for all: true for "any", false for "all"
---@return vim.treesitter.Handler
local function over_nodes(test, decisive)
  return function(match, _, source, arguments)
    local nodes = match[arguments[2]]
    if not nodes then
      return true
    end
    for index = 1, #nodes do
      if (not test(nodes[index], source, arguments, match)) ~= decisive then
        return decisive
      end
    end
    return not decisive
  end
end

for name, test in pairs(tests) do
  M.predicates[name .. '?'], M.predicates['any-' .. name .. '?'] = over_nodes(test, false), over_nodes(test, true)
end

M.predicates['any-of?'] = over_nodes(function(node, source, arguments)
  return word_sets[arguments][ts.get_node_text(node, source)]
end, true)

M.predicates['has-ancestor?'] = over_nodes(function(node, _, arguments)
  return node:_has_ancestor(node:root(), { unpack(arguments, 3) })
end, true)

M.predicates['has-parent?'] = over_nodes(function(node, _, arguments)
  local parent = node:parent()
  return parent and word_sets[arguments][parent:type()]
end, true)

---@param metadata table
---@param capture integer
---@return table
local function part_for(metadata, capture)
  metadata[capture] = metadata[capture] or {}
  return metadata[capture]
end

M.directives['set!'] = function(_, _, _, arguments, metadata)
  if #arguments >= 3 and type(arguments[2]) == 'number' then
    part_for(metadata, arguments[2])[arguments[3]] = arguments[4] or true
  else
    metadata[arguments[2]] = arguments[3] or true
  end
end

---Defines a directive that works on the node of one capture, if there is one.
---@param name string
---@param apply fun(node: TSNode, source: integer|string, arguments: any[], own: table)
local function on_node(name, apply)
  M.directives[name] = function(match, _, source, arguments, metadata)
    local nodes = match[arguments[2]]
    if nodes then
      assert(#nodes == 1, ('#%s does not support captures on multiple nodes'):format(name))
      apply(nodes[1], source, arguments, part_for(metadata, arguments[2]))
    end
  end
end

on_node('offset!', function(node, _, arguments, own)
  local range = { ts.get_node_range(own.range or node) }
  for index = 1, 4 do
    range[index] = range[index] + (tonumber(arguments[index + 2]) or 0)
  end
  own.range = ts._range.cmp_pos.le(unpack(range)) and range or own.range
end)

on_node('gsub!', function(node, source, arguments, own)
  own.text = ts.get_node_text(node, source, { metadata = own }):gsub(arguments[3], arguments[4])
end)

on_node('trim!', function(node, source, arguments, own)
  local flags = #arguments > 2 and { unpack(arguments, 3, 6) } or { '0', '0', '1' }
  local row, column, end_row, end_column = node:range()
  local lines = vim.split(ts.get_node_text(node, source), '\n', { plain = true })
  local first, last = 1, end_row - row + 1
  local function is_blank(index)
    return not (lines[index] or ''):find('%S')
  end
  local function start_of(index)
    return index == 1 and column or 0
  end
  while flags[3] == '1' and last >= 1 and is_blank(last) do
    last = last - 1
    end_column = start_of(last) + #(lines[last] or '')
  end
  if last == 0 then
    own.range = { row, column, row, column }
    return
  elseif flags[4] == '1' then
    end_column = start_of(last) + #(lines[last] or ''):gsub('%s+$', '')
  end
  while flags[1] == '1' and first < last and is_blank(first) do
    first = first + 1
  end
  local indent = flags[2] == '1' and #(lines[first] or ''):match('^%s*') or 0
  local range = { row + first - 1, start_of(first) + indent, row + last - 1, end_column }
  own.range = ts._range.cmp_pos.le(unpack(range)) and range or own.range
end)

return M
