-- Finding the parts of a tree that are in another language.
local ts = require('vim.treesitter')
local ranges = require('vim.treesitter._range')

---@type table<string, number> when each name was last found to have no parser
local missing = {}
local RETRY_AFTER_MS = 5000

---@param name string? a language or a filetype, as people write it
---@return string? # the language, if it has a parser
local function language_called(name)
  name = name and name:gsub('%s', ''):gsub('%-', '_'):lower()
  if not name or not name:find('^[%w_]+$') or vim.uv.now() < (missing[name] or -math.huge) + RETRY_AFTER_MS then
    return nil
  end
  for _, language in ipairs({ name, ts.language.get_lang(name) }) do
    if vim.F.npcall(ts.language.add, language) then
      return language
    end
  end
  missing[name] = vim.uv.now()
end

---Adds the ranges of a node, without those of its named children unless they are wanted.
---@param list Range6[]
---@param node TSNode
---@param whole Range6
---@param includes_children boolean
local function add_content(list, node, whole, includes_children)
  local row, column, byte = unpack(whole, 1, 3)
  local children = not includes_children and node:named_children() or {}
  for _, child in ipairs(children) do
    local own = { child:range(true) }
    if own[3] > byte and own[3] <= whole[6] then
      list[#list + 1] = { row, column, byte, unpack(own, 1, 3) }
    end
    if own[6] > byte and own[3] <= whole[6] then
      row, column, byte = unpack(own, 4, 6)
    end
  end
  if byte < whole[6] or #children == 0 then
    list[#list + 1] = { row, column, byte, unpack(whole, 4, 6) }
  end
end

---@param host vim.treesitter.LanguageTree
---@param query vim.treesitter.Query
---@param match table<integer, TSNode[]>
---@param metadata table
---@return string? language
---@return Range6[] content
local function read_match(host, query, match, metadata)
  local source, content = host:source(), {}
  local related = metadata['injection.self'] and host or metadata['injection.parent'] and host:parent()
  local language = related and related:lang() or language_called(metadata['injection.language'])
  for id, nodes in pairs(match) do
    local role = query.captures[id]
    for _, node in ipairs(nodes) do
      if role == 'injection.content' then
        add_content(content, node, ts.get_range(node, source, metadata[id]), metadata['injection.include-children'])
      elseif role == 'injection.language' or role == 'injection.filename' then
        local name = ts.get_node_text(node, source, { metadata = metadata[id] })
        language = language_called(role == 'injection.language' and name or vim.filetype.match({ filename = name }))
      end
    end
  end
  return language, content
end

---@param list Range6[]
---@return Range6[] # in order and without overlaps, as a parser needs them
local function in_order(list)
  table.sort(list, function(left, right)
    return left[3] < right[3]
  end)
  local kept = {}
  for _, range in ipairs(list) do
    kept[#kept + 1] = (#kept == 0 or kept[#kept][6] <= range[3]) and range or nil
  end
  return kept
end

---Adds the regions of one tree to `found`, pattern by pattern.
---@param host vim.treesitter.LanguageTree
---@param query vim.treesitter.Query
---@param tree TSTree
---@param wanted Range4
---@param found table<string, Range6[][]> by language
return function(host, query, tree, wanted, found)
  -- A combined region needs all of its parts, wherever they are.
  local is_partial = not query.has_combined_injections and wanted[3] < math.huge
  local start, stop, by_pattern, combined = is_partial and wanted[1] or 0, is_partial and wanted[3] or -1, {}, {}
  for pattern, match, metadata in query:iter_matches(tree:root(), host:source(), start, stop) do
    local language, content = read_match(host, query, match, metadata)
    if language and #content > 0 then
      local key, extent = pattern .. language, { content[1][1], content[1][2], unpack(content[#content], 4, 5) }
      by_pattern[pattern] = by_pattern[pattern] or {}
      if combined[key] then
        vim.list_extend(combined[key], content)
      elseif metadata['injection.combined'] or ranges.intercepts(extent, wanted) then
        combined[key] = metadata['injection.combined'] and content
        table.insert(by_pattern[pattern], { language = language, content = content })
      end
    end
  end
  for _, regions in vim.spairs(by_pattern) do
    for _, region in ipairs(regions) do
      found[region.language] = found[region.language] or {}
      table.insert(found[region.language], in_order(region.content))
    end
  end
end
