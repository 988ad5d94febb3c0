-- From a server's completion items to those of the editor's menu.
local position = require('vim.lsp._position')
local protocol = require('vim.lsp.protocol')

local M = {}

---@param item table
---@return boolean
function M.is_snippet(item)
  return item.insertTextFormat == protocol.InsertTextFormat.Snippet
end

---@param item table
---@return string? # what it inserts, if that is not its label
function M.new_text(item)
  return item.textEdit and item.textEdit.newText or item.insertText ~= '' and item.insertText or nil
end

---@param result table a CompletionList, or only its items
---@return table[] # with the list's defaults filled in
local function items_of(result)
  local items, defaults = result.items or result, result.itemDefaults or {}
  for _, item in ipairs(next(defaults) and items or {}) do
    for _, field in ipairs({ 'insertTextFormat', 'insertTextMode', 'data' }) do
      item[field] = vim.F.if_nil(item[field], defaults[field])
    end
    local range = defaults.editRange
    if range and not item.textEdit then
      item.textEdit = range.start and { range = range } or { insert = range.insert, replace = range.replace }
      item.textEdit.newText = item.textEditText or item.insertText or item.label
    end
  end
  return items
end

---@param prefix string
---@return fun(text: string): boolean # by the user's options for case and fuzziness
local function matcher(prefix)
  local is_fuzzy = prefix ~= '' and vim.o.completeopt:find('fuzzy')
  local ignores_case = vim.o.ignorecase and not (vim.o.smartcase and prefix:find('%u'))
  prefix = ignores_case and prefix:lower() or prefix
  return function(text)
    if is_fuzzy then
      return #vim.fn.matchfuzzy({ text }, prefix) > 0
    end
    return vim.startswith(ignores_case and text:lower() or text, prefix)
  end
end

---What stands in the text while the item is selected. A snippet is expanded only once it is accepted.
---@param item table
---@param matches fun(text: string): boolean
---@return string
local function word_of(item, matches)
  if not M.is_snippet(item) then
    return (M.new_text(item) or item.label):match('^[^\r\n]*')
  end
  local is_parsed, snippet = pcall(vim.lsp._snippet_grammar.parse, item.insertText or M.new_text(item) or item.label)
  local text = is_parsed and tostring(snippet) or item.label
  local word = #text < #item.label and text:match('^[%w_\128-\255]+') or item.label
  return item.filterText and not matches(word) and item.filterText or word
end

---@param result table
---@param prefix string
---@param id integer? of the client
---@param convert (fun(item: table): table)?
---@return table[]
function M.to_menu(result, prefix, id, convert)
  local matches, entries, ranks = matcher(prefix), {}, {}
  local has_word = prefix:find('[%w\128-\255]')
  for index, item in ipairs(items_of(result)) do
    -- An edit may replace more than was typed, so without a text to filter by it is the server's choice.
    if not has_word or (item.textEdit and not item.filterText) or matches(item.filterText or item.label) then
      local documentation = type(item.documentation) == 'table' and item.documentation.value or item.documentation
      local is_deprecated = item.deprecated or vim.list_contains(item.tags or {}, protocol.CompletionTag.Deprecated)
      local entry = {
        word = word_of(item, matches),
        abbr = item.label,
        kind = protocol.CompletionItemKind[item.kind or 0] or 'Unknown',
        menu = item.detail or '',
        info = type(documentation) == 'string' and documentation or '',
        abbr_hlgroup = is_deprecated and 'DiagnosticDeprecated' or '',
        icase = 1,
        dup = 1,
        empty = 1,
        user_data = { nvim = { lsp = { completion_item = item, client_id = id } } },
      }
      entry = convert and vim.tbl_extend('force', entry, convert(item)) or entry
      entries[#entries + 1], ranks[entry] = entry, { item.sortText or item.label, index }
    end
  end
  table.sort(entries, function(left, right)
    local key = ranks[left][1] ~= ranks[right][1] and 1 or 2
    return ranks[left][key] < ranks[right][key]
  end)
  return entries
end

---@param result table
---@param line string
---@param row integer
---@param encoding vim.Encoding
---@return integer? # the column at which all of its edits start
function M.start_of(result, line, row, encoding)
  local start
  for _, item in ipairs(items_of(result)) do
    local range = item.textEdit and (item.textEdit.range or item.textEdit.insert)
    if range and range.start.line == row then
      if start and start ~= range.start.character then
        return nil
      end
      start = range.start.character
    end
  end
  return start and position.to_bytes(line, start, encoding)
end

return M
