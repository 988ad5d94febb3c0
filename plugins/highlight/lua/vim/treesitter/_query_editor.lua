-- Help with writing queries: :EditQuery, checks and completion.
local api = vim.api
local handlers = require('vim.treesitter._predicates')
local ts = require('vim.treesitter')

local M = {}

local lint_namespace = api.nvim_create_namespace('nvim.treesitter.query_linter')
local match_namespace = api.nvim_create_namespace('nvim.treesitter.dev_edit')

---@param buffer integer
---@return string? # the language that its query is for, by the folder of its file
local function language_of(buffer)
  local folder = api.nvim_buf_get_name(buffer):match('([^/]+)/[^/]*$')
  return folder and vim.F.npcall(ts.language.add, folder) and folder or nil
end

---@param pattern TSNode
---@param buffer integer
---@param language string
---@return vim.Diagnostic?
local function fault_of(pattern, buffer, language)
  local row, column = pattern:range()
  local ok, query = pcall(ts.query.parse, language, ts.get_node_text(pattern, buffer))
  if not ok then
    local line, byte, message = query:match('Query error at (%d+):(%d+)%. (.-):\n')
    line, byte = tonumber(line) or 1, tonumber(byte) or 1
    return { lnum = row + line - 1, col = (line == 1 and column or 0) + byte - 1, message = message or query }
  end
  for _, calls in pairs(query.info.patterns) do
    for _, call in ipairs(calls) do
      if not handlers.predicates[call[1]:gsub('^not%-', '')] and not handlers.directives[call[1]] then
        return { lnum = row, col = column, message = 'Unknown predicate or directive #' .. call[1] }
      end
    end
  end
end

---@param buffer integer
---@param opts { langs: (string|string[])?, clear: boolean? }?
function M.lint(buffer, opts)
  buffer, opts = require('vim.treesitter._source').resolve(buffer), opts or {}
  if opts.clear then
    return vim.diagnostic.reset(lint_namespace, buffer)
  end
  local faults = {}
  for _, language in ipairs(type(opts.langs) == 'table' and opts.langs or { opts.langs or language_of(buffer) }) do
    for _, pattern in ipairs(ts.get_parser(buffer, 'query'):parse()[1]:root():named_children()) do
      local fault = pattern:type() ~= 'comment' and fault_of(pattern, buffer, language)
      faults[#faults + 1] = fault and vim.tbl_extend('keep', fault, { source = language }) or nil
    end
  end
  vim.diagnostic.set(lint_namespace, buffer, faults)
end

---@param findstart 0|1
---@param base string
---@return integer|string[]
function M.omnifunc(findstart, base)
  if findstart == 1 then
    return api.nvim_get_current_line():sub(1, vim.fn.col('.') - 1):find('["#%w_-]*$') - 1
  end
  local language, words = language_of(api.nvim_get_current_buf()), {}
  local grammar = language and ts.language.inspect(language) or { fields = {}, symbols = {} }
  for format, names in pairs({
    ['%s'] = vim.tbl_keys(grammar.symbols),
    ['%s:'] = grammar.fields,
    ['#%s'] = vim.list_extend(ts.query.list_predicates(), ts.query.list_directives()),
    ['#not-%s'] = ts.query.list_predicates(),
  }) do
    for _, name in ipairs(names) do
      words[#words + 1] = vim.startswith(format:format(name), base) and format:format(name) or nil
    end
  end
  table.sort(words)
  return words
end

---Marks in the source what the capture under the cursor finds.
---@param source integer
---@param language string
local function show_matches(source, language)
  api.nvim_buf_clear_namespace(source, match_namespace, 0, -1)
  local wanted = vim.fn.expand('<cWORD>'):match('@([%w_.-]+)')
  local query = wanted and vim.F.npcall(ts.query.parse, language, table.concat(vim.fn.getline(1, '$'), '\n'))
  local parser = query and ts.get_parser(source, nil, { error = false })
  if not parser then
    return
  end
  parser:parse(true)
  parser:for_each_tree(function(tree, language_tree)
    for id, node in language_tree:lang() == language and query:iter_captures(tree:root(), source) or function() end do
      if query.captures[id] == wanted then
        local row, column, end_row, end_column = node:range()
        local look =
          { end_row = end_row, end_col = end_column, hl_group = 'Visual', virt_text = { { wanted, 'Title' } } }
        api.nvim_buf_set_extmark(source, match_namespace, row, column, vim.tbl_extend('keep', look, { strict = false }))
      end
    end
  end)
end

---@param language string?
function M.edit(language)
  local source = api.nvim_get_current_buf()
  language = language or ts.get_parser(source):lang()
  pcall(api.nvim_win_close, vim.b[source].dev_edit or -1, true)
  vim.cmd('60vnew | setlocal buftype=nofile bufhidden=wipe nobuflisted noswapfile filetype=query')
  local buffer = api.nvim_get_current_buf()
  vim.b[source].dev_edit, vim.bo.omnifunc = api.nvim_get_current_win(), 'v:lua.vim.treesitter.query.omnifunc'
  api.nvim_buf_set_name(buffer, language .. '/query_editor.scm')
  api.nvim_buf_set_lines(
    buffer,
    0,
    -1,
    true,
    { '; Put the cursor on a capture, such as @name, to see what it finds.', '' }
  )
  ts.start(buffer, 'query')
  local function on(events, action)
    api.nvim_create_autocmd(events, { buffer = buffer, callback = action })
  end
  on({ 'TextChanged', 'InsertLeave' }, function()
    M.lint(buffer, { langs = language })
  end)
  on({ 'CursorMoved', 'InsertLeave' }, function()
    return not api.nvim_buf_is_loaded(source) or show_matches(source, language)
  end)
  on('BufLeave', function()
    pcall(api.nvim_buf_clear_namespace, source, match_namespace, 0, -1)
  end)
  vim.cmd('normal! G')
end

return M
