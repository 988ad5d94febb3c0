-- vim.treesitter: the parsers of buffers, and what is asked of their nodes.
local api = vim.api
local native = require('vim.treesitter._native')
local ranges = require('vim.treesitter._range')
local sources = require('vim.treesitter._source')

local submodules =
  { _fold = true, _range = true, dev = true, highlighter = true, language = true, languagetree = true, query = true }

local M = setmetatable({
  language_version = native.newest_abi,
  minimum_language_version = native.oldest_abi,
  _submodules = submodules,
}, {
  __index = function(self, name)
    rawset(self, name, submodules[name] and require('vim.treesitter.' .. name) or nil)
    return rawget(self, name)
  end,
})

---@class (private) vim.treesitter.Parsers
---@field latest vim.treesitter.LanguageTree
---@field by_language table<string, vim.treesitter.LanguageTree>

---@type table<integer, vim.treesitter.Parsers> by buffer
local parsers = {}

---@param buffer integer
---@param language string
---@param opts table?
---@return vim.treesitter.LanguageTree
function M._create_parser(buffer, language, opts)
  return M.languagetree.new(sources.resolve(buffer), language, opts)
end

---@param buffer integer
---@param language string
---@param opts table?
---@return vim.treesitter.LanguageTree?
local function parser_for(buffer, language, opts)
  local known = parsers[buffer] or { by_language = {} }
  if not known.by_language[language] then
    if not api.nvim_buf_is_loaded(buffer) or not vim.F.npcall(M.language.add, language) then
      return nil
    end
    known.by_language[language] = M._create_parser(buffer, language, opts)
    known.by_language[language]:register_cbs({
      on_detach = function()
        parsers[buffer] = nil
      end,
    })
  end
  parsers[buffer], known.latest = known, known.by_language[language]
  return known.latest
end

---@param buffer integer?
---@param language string? by default that of the filetype, or without a filetype the one asked for last
---@param opts { error: boolean?, injections: table<string, string>? }?
---@return vim.treesitter.LanguageTree?
---@return string? problem
function M.get_parser(buffer, language, opts)
  buffer = sources.resolve(buffer)
  language = language ~= '' and language or M.language.get_lang(vim.bo[buffer].filetype)
  local parser = language and parser_for(buffer, language, opts) or not language and (parsers[buffer] or {}).latest
  if parser then
    return parser
  end
  local problem = language and ('Parser could not be created for buffer %d and language "%s"'):format(buffer, language)
    or ('Parser not found for buffer %d: language could not be determined'):format(buffer)
  problem = problem .. (language and M.language._faults[language] and ': ' .. M.language._faults[language] or '')
  if not opts or opts.error ~= false then
    error(problem)
  end
  return nil, problem
end

---@param text string
---@param language string
---@param opts table?
---@return vim.treesitter.LanguageTree
function M.get_string_parser(text, language, opts)
  vim.validate('str', text, 'string')
  vim.validate('lang', language, 'string')
  return M.languagetree.new(text, language, opts)
end

---@param ancestor TSNode?
---@param node TSNode?
---@return boolean
function M.is_ancestor(ancestor, node)
  return ancestor ~= nil and node ~= nil and ancestor:child_with_descendant(node) ~= nil
end

---@param node TSNode|integer[]
---@return integer, integer, integer, integer
function M.get_node_range(node)
  if type(node) == 'table' and not node.range then
    return ranges.unpack4(node)
  end
  return node:range(false)
end

---@param node TSNode
---@param source (integer|string)?
---@param metadata { range: integer[]? }?
---@return Range6
function M.get_range(node, source, metadata)
  if metadata and metadata.range then
    return ranges.add_bytes(assert(source), metadata.range)
  end
  return { node:range(true) }
end

---@param buffer integer
---@param range integer[]
---@return string # without a last line break
local function buffer_text(buffer, range)
  local row, column, end_row, end_column = ranges.unpack4(range)
  if end_column == 0 then
    end_row, end_column = end_row - 1, -1
  end
  if end_row < row or row >= api.nvim_buf_line_count(buffer) then
    return ''
  end
  local lines = api.nvim_buf_get_lines(buffer, row, end_row + 1, false)
  lines[end_row - row + 1] = lines[end_row - row + 1] and lines[end_row - row + 1]:sub(1, end_column)
  lines[1] = lines[1]:sub(column + 1)
  return table.concat(lines, '\n')
end

---@param node TSNode
---@param source integer|string
---@param opts { metadata: table? }?
---@return string
function M.get_node_text(node, source, opts)
  local metadata = opts and opts.metadata
  if metadata and metadata.text then
    return metadata.text
  elseif type(source) == 'string' then
    local range = M.get_range(node, source, metadata)
    return source:sub(range[3] + 1, range[6])
  end
  local range, followed = metadata and metadata.range, sources.followed[source]
  return not range and followed and followed.text:of(node) or buffer_text(source, range or { node:range() })
end

---@param node TSNode
---@param range integer[]
---@return boolean
function M.node_contains(node, range)
  return ranges.contains({ node:range() }, range)
end

---@param node TSNode
---@param row integer
---@param column integer
---@return boolean
function M.is_in_node_range(node, row, column)
  return M.node_contains(node, { row, column, row, column + 1 })
end

---@param buffer integer
---@param row integer
---@param column integer
---@return { capture: string, lang: string, metadata: table, id: integer, pattern_id: integer }[]
function M.get_captures_at_pos(buffer, row, column)
  local highlighter, found = M.highlighter.active[sources.resolve(buffer)], {}
  if highlighter then
    highlighter:_each_capture_of(row, function(capture, range)
      if ranges.contains(range, { row, column, row, column + 1 }) then
        found[#found + 1] = capture
      end
    end)
  end
  return found
end

---@param window integer?
---@return string[]
function M.get_captures_at_cursor(window)
  local cursor = api.nvim_win_get_cursor(window or 0)
  return vim.tbl_map(function(found)
    return found.capture
  end, M.get_captures_at_pos(api.nvim_win_get_buf(window or 0), cursor[1] - 1, cursor[2]))
end

---@param opts table? `bufnr`, `pos`, `lang`, `ignore_injections` and `include_anonymous`
---@return TSNode?
function M.get_node(opts)
  opts = opts or {}
  local buffer, at = sources.resolve(opts.bufnr), opts.pos
  if not at then
    assert(
      buffer == api.nvim_get_current_buf(),
      'Position must be explicitly provided when not using the current buffer'
    )
    at = { vim.fn.line('.') - 1, vim.fn.col('.') - 1 }
  end
  assert(#at == 2 and at[1] >= 0 and at[2] >= 0, 'Invalid position: row and col must be non-negative')
  local parser, range = M.get_parser(buffer, opts.lang, { error = false }), { at[1], at[2], at[1], at[2] }
  if parser and #parser:trees() == 0 and M.highlighter.active[buffer] then
    parser:parse(range) -- its first parse is still on another thread
  end
  return parser and parser[opts.include_anonymous and 'node_for_range' or 'named_node_for_range'](parser, range, opts)
end

---@param buffer integer?
---@param language string?
function M.start(buffer, language)
  buffer = sources.resolve(buffer)
  vim.fn.bufload(buffer)
  M.highlighter.new(assert(M.get_parser(buffer, language, { error = false })))
end

---@param buffer integer?
function M.stop(buffer)
  local highlighter = M.highlighter.active[sources.resolve(buffer)]
  if highlighter then
    highlighter:destroy()
  end
end

---@param opts table?
function M.inspect_tree(opts)
  M.dev.inspect_tree(opts)
end

---@param line integer?
---@return string
function M.foldexpr(line)
  return M._fold.foldexpr(line)
end

return M
