-- vim.treesitter: no parser is offered to Lua, and this module reports as much.
local absent = require('vim._absent')
local REASON = 'no parser is available to Lua'

---@type table<string, string> by filetype
local languages = {}

local function nothing() end

---@return table[]
local function none()
  return {}
end

local language = {}

---@param name string
---@param filetypes string|string[]
function language.register(name, filetypes)
  for _, filetype in ipairs(type(filetypes) == 'table' and filetypes or { filetypes }) do
    languages[filetype] = name
  end
end

---@param filetype string
---@return string?
function language.get_lang(filetype)
  return languages[filetype] or filetype:match('^[^.]+')
end

---@param name string
---@return string[]
function language.get_filetypes(name)
  return vim.list_extend({ name }, vim.tbl_filter(function(filetype)
    return languages[filetype] == name
  end, vim.tbl_keys(languages)))
end

---@param name string
---@return nil, string
function language.add(name)
  return nil, ('No parser for language "%s"'):format(name)
end

---@param opts { error: boolean? }?
---@return nil, string
local function get_parser(_, _, opts)
  local problem = 'Parser could not be created: ' .. REASON
  assert(opts and opts.error == false, problem)
  return nil, problem
end

local query = { get = nothing, get_files = none, add_predicate = nothing, add_directive = nothing }

return absent({
  language = absent(language, 'vim.treesitter.language', REASON, 'inspect'),
  query = absent(query, 'vim.treesitter.query', REASON, 'parse set'),
  highlighter = { active = {} },
  get_parser = get_parser,
  get_node = nothing,
  get_captures_at_pos = none,
  get_captures_at_cursor = none,
  stop = nothing,
}, 'vim.treesitter', REASON, [[foldexpr get_node_range get_node_text get_range get_string_parser inspect_tree
  is_ancestor is_in_node_range node_contains start]])
