-- The snippet syntax of the Language Server Protocol.

---@class vim.snippet.Node
---@field text string? literal text
---@field tabstop integer?
---@field variable string?
---@field children vim.snippet.Node[]? a placeholder, or a variable's default
---@field choices string[]?

local parse_nodes

---@param name string
---@return vim.snippet.Node
local function named(name)
  return tonumber(name) and { tabstop = tonumber(name) } or { variable = name }
end

---@param source string
---@param at integer where a `$` stands
---@return vim.snippet.Node? node
---@return integer? after
local function parse_dollar(source, at)
  local name, after = source:match('^%$(%d+)()', at)
  if not name then
    name, after = source:match('^%$([%a_][%w_]*)()', at)
  end
  if name then
    return named(name), after
  end
  local opener
  name, opener, after = source:match('^%${([%w_]+)([}:|/])()', at)
  local node = name and named(name)
  if opener == ':' then
    node.children, after = parse_nodes(source, after, '}')
  elseif opener == '|' then
    local list
    list, after = source:match('^(.-)|}()', after)
    node.choices = vim.tbl_map(function(choice)
      return (choice:gsub('%z', ','):gsub('\\([|\\$}])', '%1'))
    end, vim.split(assert(list, 'snippet: missing "|}"'):gsub('\\,', '\0'), ','))
  elseif opener == '/' then
    after = assert(source:match('^%$%b{}()', at), 'snippet: missing "}"')
  end
  return node, after
end

---@param source string
---@param at integer
---@param closer string?
---@return vim.snippet.Node[] nodes
---@return integer after
function parse_nodes(source, at, closer)
  local nodes = {}
  while at <= #source and source:sub(at, at) ~= closer do
    local node, after = parse_dollar(source, at)
    local escaped = source:match('^\\([$}\\])', at)
    local text = escaped or source:match('^.[^$}\\]*', at)
    nodes[#nodes + 1] = node or { text = text }
    at = after or at + #text + (escaped and 1 or 0)
  end
  assert(not closer or at <= #source, 'snippet: missing "}"')
  return nodes, at + 1
end

---@param source string
---@return vim.snippet.Node[]
return function(source)
  return (parse_nodes(source, 1))
end
