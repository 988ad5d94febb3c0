-- Nodes, predicates, directives and injections of vim.treesitter, on a buffer that changes.
local Out, ts = vim.fn.Out, vim.treesitter

vim.fn.setline(1, { 'local MAX = 10 -- é', 'local function f(a, b)', '  return vim.cmd("set number")', 'end' })
local parser = ts.get_parser(0, 'lua')
local function captures(text)
  local query, found = ts.query.parse('lua', text), {}
  for id, node, metadata in query:iter_captures(parser:parse()[1]:root(), 0) do
    found[#found + 1] = ts.get_node_text(node, 0, { metadata = metadata[id] }) .. (metadata.note or '')
  end
  Out(found)
end
captures([[((identifier) @x (#match? @x "^\\u+$"))]])
captures([[((identifier) @x (#not-any-of? @x "a" "b" "vim") (#has-ancestor? @x function_declaration))]])
captures([[((identifier) @x (#has-parent? @x parameters) (#set! note "!"))]])
captures([[((string) @x (#offset! @x 0 1 0 -1))]])
captures([[((comment) @x (#gsub! @x "^%-+ " ""))]])
Out(select(2, pcall(ts.query.parse, 'lua', '(identifier) @x\n  (nothing)')):match('Query error.*'))

local node = ts.get_node({ pos = { 1, 17 }, lang = 'lua' })
Out({ node:type(), node:parent():type(), node:next_named_sibling():range(true) })
Out({ node == ts.get_node({ pos = { 1, 17 }, lang = 'lua' }), ts.is_ancestor(node:root(), node), #node:parent() })

parser:parse(true)
Out(parser:children().vim:included_regions())
vim.fn.append(0, '')
Out({ parser:is_valid(true), parser:children().vim:included_regions() })
parser:parse(true)
Out({ parser:is_valid(), parser:language_for_range({ 3, 20, 3, 20 }):lang(), parser:language_for_range({ 3, 3, 3, 3 }):lang() })

vim.bo.filetype = 'lua'
Out(vim.tbl_map(ts.foldexpr, { 1, 2, 3, 4, 5 }))
ts.start()
Out(vim.tbl_map(function(found) return found.capture end, ts.get_captures_at_pos(0, 1, 12)))
Out({ vim.inspect_pos(0, 1, 12).treesitter[1].hl_group, vim.b.ts_highlight, vim._ts_has_language('lua'), vim._ts_has_language('none') })
ts.inspect_tree()
Out(vim.fn.getline(1, 5))
