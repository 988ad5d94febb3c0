-- vim.treesitter.language: finding and loading parsers, and which filetypes they serve.
local native = require('vim.treesitter._native')

local M = {
  ---@type table<string, userdata> the loaded grammars
  _loaded = {},
  ---@type table<string, string> why a parser that was found could not be loaded
  _faults = {},
}

---@type table<string, string> by filetype, where the names differ
local languages = {
  checkhealth = 'vimdoc',
  help = 'vimdoc',
  javascriptreact = 'javascript',
  jsonc = 'json',
  sh = 'bash',
  typescriptreact = 'tsx',
}

---@param language string
---@param filetypes string|string[]
function M.register(language, filetypes)
  vim.validate('lang', language, 'string')
  vim.validate('filetype', filetypes, { 'string', 'table' })
  for _, filetype in ipairs(type(filetypes) == 'table' and filetypes or { filetypes }) do
    languages[filetype] = filetype ~= '' and language or nil
  end
end

---@param filetype string
---@return string?
function M.get_lang(filetype)
  local main = filetype:match('^[^.]+')
  return languages[filetype] or languages[main] or main
end

---@param language string
---@return string[]
function M.get_filetypes(language)
  local filetypes = { language }
  for filetype, its_language in vim.spairs(languages) do
    filetypes[#filetypes + 1] = its_language == language and filetype ~= language and filetype or nil
  end
  return filetypes
end

---Raises an error for a parser that is found and cannot be loaded.
---@param language string
---@param opts { path: string?, symbol_name: string? }?
---@return true?
---@return string? problem
function M.add(language, opts)
  vim.validate('lang', language, 'string')
  opts, language = opts or {}, language:lower()
  if M._loaded[language] then
    return true
  elseif not opts.path and not language:find('^[%w_]+$') then
    return nil, ('Invalid language name "%s"'):format(language)
  end
  local path = opts.path or native.runtime_files(('parser/%s.so'):format(language))[1]
  if not path then
    return nil, ('No parser for language "%s"'):format(language)
  end
  local ok, grammar = pcall(native.load_grammar, path, language, 'tree_sitter_' .. (opts.symbol_name or language))
  M._faults[language] = not ok and grammar or nil
  M._loaded[language] = ok and grammar or error(grammar, 2)
  return true
end

---@param language string
---@return userdata # its grammar, or an error is raised
function M._grammar(language)
  assert(M.add(language))
  return M._loaded[language:lower()]
end

---@param language string
---@return table
function M.inspect(language)
  return M._grammar(language):inspect()
end

---Deprecated, and still called by plugins.
---@param language string
---@param path string?
---@param silent boolean?
---@param symbol_name string?
---@return boolean
function M.require_language(language, path, silent, symbol_name)
  local ok, is_loaded, problem = pcall(M.add, language, { path = path, symbol_name = symbol_name })
  return ok and is_loaded or not silent and error(problem or is_loaded, 2)
end

return M
