-- The fields of `vim` itself that belong to tree-sitter.
local language = require('vim.treesitter.language')

local M = {}

---@param name string
---@return boolean
function M._ts_has_language(name)
  return language._loaded[name] ~= nil
end

---@param name string
function M._ts_remove_language(name)
  language._loaded[name] = nil
  vim.treesitter.query.get:clear()
end

---@param path string
---@param name string
---@param symbol string?
function M._ts_add_language_from_object(path, name, symbol)
  language.add(name, { path = path, symbol_name = symbol })
end

---@return integer
function M._ts_get_language_version()
  return vim.treesitter.language_version
end

---@return integer
function M._ts_get_minimum_language_version()
  return vim.treesitter.minimum_language_version
end

---@param name string
---@param text string
---@return TSQuery
function M._ts_parse_query(name, text)
  return vim.treesitter.query.parse(name, text).query
end

M._ts_inspect_language = language.inspect

return M
