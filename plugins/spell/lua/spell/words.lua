-- Word lists, and the verdict on one word.
-- A list has a word a line. After a slash, `!` marks it as wrong, `?` as rare and `=` as keeping its case.
local M = {}

M.HEADING = '# tenon spell 1'
local SYSTEM_LIST = '/usr/share/dict/words'

---@alias spell.List table<string, string> each word's flags

---@type table<string, { stamp: string, words: spell.List }>
local loaded = {}

--- Words added with a `!`, for this run only.
---@type spell.List
M.temporary = {}

---@param file string
---@return spell.List
local function read(file)
  local stat = vim.uv.fs_stat(file)
  local stamp = stat and ('%d.%d %d'):format(stat.mtime.sec, stat.mtime.nsec, stat.size) or ''
  if not loaded[file] or loaded[file].stamp ~= stamp then
    local words = {}
    for _, line in ipairs(stat and vim.fn.readfile(file) or {}) do
      local word, flags = line:match('^([^#/][^/]*)/?(.*)')
      if word then
        words[word] = flags
      end
    end
    loaded[file] = { stamp = stamp, words = words }
  end
  return loaded[file].words
end

--- Vim's own spell files are binary, and are passed over.
---@param language string
---@return string?
local function file_for(language)
  local pattern = ('spell/%s.utf-8.spl'):format(language:match('^[^_]*'))
  for _, file in ipairs(language:find('%.spl$') and { language } or vim.api.nvim_get_runtime_file(pattern, true)) do
    if vim.fn.filereadable(file) == 1 and vim.fn.readfile(file, '', 1)[1] == M.HEADING then
      return file
    end
  end
  local is_english = language:find('^en') and vim.fn.filereadable(SYSTEM_LIST) == 1
  return require('spell.hunspell')(language) or is_english and SYSTEM_LIST or nil
end

--- The current buffer's lists, those that overrule first; nil when no language has one.
--- Its Hunspell files are in the field `dictionaries`.
---@return spell.List[]?
function M.lists()
  local lists, any = { M.temporary, dictionaries = {} }, false
  for file in vim.gsplit(vim.bo.spellfile, ',', { trimempty = true }) do
    table.insert(lists, read(file))
  end
  for language in vim.gsplit(vim.bo.spelllang, ',', { trimempty = true }) do
    local file = file_for(language)
    if file then
      any = true
      local is_dictionary = vim.endswith(file, '.dic')
      table.insert(is_dictionary and lists.dictionaries or lists, is_dictionary and file or read(file))
    end
  end
  return any and lists or nil
end

--- A word may start with a capital, or be all capitals, where the list has it in lower case.
---@param lists spell.List[]
---@param word string
---@return 'bad'|'rare'|nil
function M.verdict(lists, word)
  local lower, first = vim.fn.tolower(word), vim.fn.strcharpart(word, 0, 1)
  local capitalised = first .. lower:sub(#vim.fn.tolower(first) + 1)
  local forms = (word == capitalised or word == vim.fn.toupper(word)) and { word, capitalised, lower } or { word }
  for _, list in ipairs(lists) do
    for _, form in ipairs(forms) do
      local flags = list[form]
      if flags and (form == word or not flags:find('=')) then
        return flags:find('!') and 'bad' or flags:find('?') and 'rare' or nil
      end
    end
  end
  for _, file in ipairs(lists.dictionaries) do
    if vim.fn['hunspell#accepts'](file, word) then
      return nil
    end
  end
  return 'bad'
end

return M
