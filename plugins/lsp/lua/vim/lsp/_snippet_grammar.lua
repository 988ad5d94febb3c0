-- A snippet's syntax tree in the form that completion plugins read.
local M = {
  NodeType = { Tabstop = 1, Placeholder = 2, Choice = 3, Variable = 4, Format = 5, Text = 6, Snippet = 7 },
}

local Node = {}

---@return string # the text as it would be inserted
function Node:__tostring()
  local data = self.data
  local inner = data.children or { data.value or data.default }
  return data.text or table.concat(vim.tbl_map(tostring, inner))
end

---@param kind string
---@param data table
---@return { type: integer, data: table }
local function node(kind, data)
  return setmetatable({ type = M.NodeType[kind], data = data }, Node)
end

local convert

---@param children vim.snippet.Node[]?
---@return table?
local function as_one(children)
  if children and #children > 1 then
    return node('Snippet', { children = vim.tbl_map(convert, children) })
  end
  return children and convert(children[1] or { text = '' })
end

---@param parsed vim.snippet.Node
---@return table
function convert(parsed)
  if parsed.text then
    return node('Text', { text = parsed.text })
  elseif parsed.capture then
    return node('Format', parsed)
  elseif parsed.variable then
    local transform = parsed.transform or {}
    return node('Variable', {
      name = parsed.variable,
      default = as_one(parsed.children),
      regex = transform.regex,
      format = transform.format and vim.tbl_map(convert, transform.format),
      options = transform.options,
    })
  end
  local kind = parsed.choices and 'Choice' or parsed.children and 'Placeholder' or 'Tabstop'
  return node(kind, { tabstop = parsed.tabstop, values = parsed.choices, value = as_one(parsed.children) })
end

---@param source string
---@return table
function M.parse(source)
  return node('Snippet', { children = vim.tbl_map(convert, require('vim.snippet.parse')(source)) })
end

return M
