-- The text of a query, from the files that make it up.
local native = require('vim.treesitter._native')

local M = {}

---@param path string
---@return string
function M.read(path)
  local file = assert(io.open(path, 'rb'))
  local text = file:read('*a')
  file:close()
  return text
end

---Reads the comments at the top of a query.
---@param text string
---@param is_included boolean? whether another language inherits it
---@return string[] inherited languages
---@return boolean extends
function M.modelines(text, is_included)
  local inherited, extends = {}, false
  for line in text:gmatch('[^\r\n]+') do
    if not line:find('^;') then
      break
    end
    extends = extends or line:find('^;+%s*extends%s*$') ~= nil
    for bracket, language in (line:match('^;+%s*inherits%s*:?%s*([%w_,() ]+)$') or ''):gmatch('(%(?)([%w_]+)') do
      inherited[#inherited + 1] = not (is_included and bracket ~= '') and language or nil
    end
  end
  return inherited, extends
end

---@param language string
---@param name string
---@param is_included boolean?
---@param seen table<string, true>? the languages that are in already
---@return string[] # those inherited, the first that extends nothing, and all that extend it
function M.list(language, name, is_included, seen)
  seen = seen or {}
  if seen[language] then
    return {}
  end
  seen[language] = true
  local base, extensions, files = nil, {}, {}
  for _, path in ipairs(native.runtime_files(('queries/%s/%s.scm'):format(language, name))) do
    local inherited, extends = M.modelines(M.read(path), is_included)
    if (extends and not vim.list_contains(extensions, path)) or (not extends and not base) then
      base, extensions[#extensions + 1] = base or not extends and path or nil, extends and path or nil
      for _, other in ipairs(inherited) do
        vim.list_extend(files, M.list(other, name, true, seen))
      end
    end
  end
  files[#files + 1] = base
  return vim.list_extend(files, extensions)
end

---@param language string
---@param name string
---@param given string? what a script has set in place of the files
---@return string
function M.text(language, name, given)
  local files = {}
  local inherited, extends = M.modelines(given or ';extends')
  for _, other in ipairs(inherited) do
    vim.list_extend(files, M.list(other, name, true))
  end
  if extends then
    vim.list_extend(files, vim.treesitter.query.get_files(language, name))
  end
  local texts = vim.tbl_map(M.read, files)
  texts[#texts + 1] = given
  return table.concat(texts, '\n')
end

return M
