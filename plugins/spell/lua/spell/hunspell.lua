-- Finds the system's Hunspell dictionary for a language.
local FOLDERS = { '/usr/share/hunspell', '/usr/local/share/hunspell', '/usr/share/myspell', '/Library/Spelling' }
--- The region meant by a language alone, where it is not the language's name in capitals.
local USUAL_REGIONS = { en = 'US', sv = 'SE', da = 'DK', cs = 'CZ', uk = 'UA', el = 'GR' }

---@type table<string, string|false>
local found = {}

---@param language string such as `en` or `en_gb`
---@param folders string[]
---@return string?
local function search(language, folders)
  local name, region = language:match('^(%a+)_?(%a*)$')
  if not name then
    return nil
  end
  local exact = ('%s_%s.dic'):format(name, region ~= '' and region:upper() or USUAL_REGIONS[name] or name:upper())
  for _, pattern in ipairs({ exact, name .. '.dic', name .. '_*.dic' }) do
    for _, file in ipairs(vim.fn.globpath(table.concat(folders, ','), pattern, true, true)) do
      if vim.fn.filereadable((file:gsub('dic$', 'aff'))) == 1 then
        return file
      end
    end
  end
end

---@param language string
---@return string? file its `.dic` file
return function(language)
  local own = vim.env.DICPATH or ''
  local key = own .. ':' .. language
  if found[key] == nil then
    found[key] = search(language, vim.list_extend(vim.split(own, ':', { trimempty = true }), FOLDERS)) or false
  end
  return found[key] or nil
end
