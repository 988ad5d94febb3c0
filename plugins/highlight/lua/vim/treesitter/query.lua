-- vim.treesitter.query: compiling queries, and running them with their predicates.
local files = require('vim.treesitter._query_files')
local handlers = require('vim.treesitter._predicates')
local languages = require('vim.treesitter.language')
local native = require('vim.treesitter._native')
local sources = require('vim.treesitter._source')

local M = {}

local DEFAULT_MATCH_LIMIT = 256
local ERROR_KINDS = { 'Invalid syntax', 'Invalid node type', 'Invalid field name', 'Invalid capture name' }

---@class vim.treesitter.Query
---@field lang string
---@field captures string[]
---@field info { captures: string[], patterns: table<integer, any[][]> }
---@field has_conceal_line boolean?
---@field has_combined_injections boolean?
---@field query TSQuery
---@field private _rules table<integer, { predicates: table[], directives: any[][] }> by pattern
local Query = {}
Query.__index = Query

---@param language string
---@param compiled TSQuery
---@return vim.treesitter.Query
local function new_query(language, compiled)
  local info = compiled:inspect()
  local self = setmetatable({ lang = language, query = compiled, info = info, captures = info.captures }, Query)
  self._rules = {}
  for pattern, calls in pairs(info.patterns) do
    local rules = { predicates = {}, directives = {} }
    for _, call in ipairs(calls) do
      local name, negations = call[1]:gsub('^not%-', '')
      if name:find('!$') then
        table.insert(rules.directives, call)
      else
        table.insert(rules.predicates, { name = name, is_negated = negations > 0, arguments = call })
      end
      self.has_conceal_line = self.has_conceal_line or name == 'set!' and vim.list_contains(call, 'conceal_lines')
      self.has_combined_injections = self.has_combined_injections or call[2] == 'injection.combined'
    end
    self._rules[pattern] = rules
  end
  return self
end

---@param predicates table[]
---@param pattern integer
---@param match table<integer, TSNode[]>
---@param source integer|string
---@return boolean
function Query:_match_predicates(predicates, pattern, match, source)
  for index = 1, #predicates do
    local predicate = predicates[index]
    local test = handlers.predicates[predicate.name] or error('No handler for ' .. predicate.arguments[1])
    if (not test(match, pattern, source, predicate.arguments)) ~= predicate.is_negated then
      return false
    end
  end
  return true
end

---@param pattern integer
---@param match table<integer, TSNode[]>
---@param source integer|string
---@return table? metadata unless a predicate fails
function Query:_judge(pattern, match, source)
  local rules = self._rules[pattern]
  if not self:_match_predicates(rules.predicates, pattern, match, source) then
    return nil
  end
  local metadata = {}
  for _, call in ipairs(rules.directives) do
    local apply = handlers.directives[call[1]] or error('No handler for ' .. call[1])
    apply(match, pattern, source, call, metadata)
  end
  return metadata
end

---@param node TSNode
---@param start integer?
---@param stop integer?
---@param opts table?
---@return userdata cursor
function Query:_cursor(node, start, stop, opts)
  opts = opts or {}
  local limit, depth = opts.match_limit or DEFAULT_MATCH_LIMIT, opts.max_start_depth
  return self.query:_run(node, start or 0, 0, stop or -1, opts._end_column or 0, limit, depth, opts._microseconds)
end

---@param node TSNode
---@param source integer|string
---@param start integer? a row
---@param stop integer? the row after the last
---@param opts { max_start_depth: integer?, match_limit: integer? }?
---@return fun(end_row: integer?): integer?, TSNode, table, userdata, TSTree
function Query:iter_captures(node, source, start, stop, opts)
  source = source == 0 and sources.resolve(0) or source
  return self:_captures_of(self:_cursor(node, start, stop, opts), node:tree(), source)
end

---@param cursor userdata
---@param tree TSTree
---@param source integer|string
---@return fun(end_row: integer?): integer?, TSNode, table, userdata, TSTree
function Query:_captures_of(cursor, tree, source)
  local rules, verdicts = self._rules, {}
  return function(end_row)
    while true do
      local capture, node, id, pattern = cursor:_next_capture()
      if not capture then
        return nil
      elseif not rules[pattern] then
        return capture, node, {}, cursor, tree
      end
      local metadata = verdicts[id] or self:_judge(pattern, cursor:captures(), source)
      if metadata then
        verdicts[id] = metadata
        return capture, node, metadata, cursor, tree
      end
      cursor:_reject()
      if end_row and node:start() > end_row then
        return nil, node
      end
    end
  end
end

---@param match table<integer, TSNode[]>
---@return table<integer, TSNode>
local function last_nodes(match)
  return vim.tbl_map(function(nodes)
    return nodes[#nodes]
  end, match)
end

---@param node TSNode
---@param source integer|string
---@param start integer?
---@param stop integer?
---@param opts { max_start_depth: integer?, match_limit: integer?, all: boolean? }?
---@return fun(): integer?, table<integer, TSNode[]>, table, TSTree
function Query:iter_matches(node, source, start, stop, opts)
  local tree, cursor = node:tree(), self:_cursor(node, start, stop, opts)
  source = source == 0 and sources.resolve(0) or source
  return function()
    for _, pattern in cursor._next_match, cursor do
      local match, metadata = cursor:captures(), {}
      if self._rules[pattern] then
        metadata = self:_judge(pattern, match, source)
      end
      if metadata then
        return pattern, opts and opts.all == false and last_nodes(match) or match, metadata, tree
      end
    end
  end
end

---@param text string
---@param offset integer
---@param kind integer
---@return string
local function describe_error(text, offset, kind)
  local before, after = text:sub(1, offset), text:sub(offset + 1)
  local line, what = before:match('[^\n]*$'), ERROR_KINDS[kind] or 'Impossible pattern'
  if kind > 1 and ERROR_KINDS[kind] then
    local is_quoted = before:sub(-1) == '"'
    local name = is_quoted and after:sub(1, after:gsub('\\.', '__'):find('"') or 0):sub(1, -2)
      or after:match('^[%w_.-]*')
    what = ('%s "%s"'):format(what, name)
  end
  local place = ('%d:%d'):format(select(2, before:gsub('\n', '')) + 1, #line + 1)
  return ('Query error at %s. %s:\n%s\n%s^\n'):format(place, what, line .. after:match('^[^\n]*'), (' '):rep(#line))
end

---A large query takes longer to compile than the editor takes to start, so that is done on another thread.
---@alias vim.treesitter.Compilation { job: userdata?, query: vim.treesitter.Query?, problem: string? }

---@type table<userdata, table<string, vim.treesitter.Compilation>> by grammar and text
local compilations = setmetatable({}, { __mode = 'k' })

---@param language string
---@param text string
---@param microseconds integer? to wait at most
---@return vim.treesitter.Compilation
local function compile(language, text, microseconds)
  local grammar = languages._grammar(language)
  compilations[grammar] = compilations[grammar] or {}
  local entry = compilations[grammar][text] or { job = native.compile(grammar, text) }
  compilations[grammar][text] = entry
  if entry.job then
    local compiled, offset, kind = (microseconds and entry.job.result or native.wait_for)(entry.job, microseconds)
    entry.job = compiled == nil and entry.job or nil
    entry.query = compiled and new_query(language, compiled) or nil
    entry.problem = compiled == false and describe_error(text, offset, kind) or nil
  end
  return entry
end

---@param language string
---@param text string
---@return vim.treesitter.Query
function M.parse(language, text)
  local entry = compile(language, text)
  if entry.problem then
    error(entry.problem)
  end
  return entry.query
end

---@type table<string, string> what scripts have set, by language and name
local given = {}
---@type table<string, { text: string, query: vim.treesitter.Query? }> by language and name
local found = {}
---@type string? that `found` holds for
local runtimepath

---@param language string
---@param name string
---@return { text: string, query: vim.treesitter.Query? }
local function look_up(language, name)
  local key, now = language .. '/' .. name, vim.o.runtimepath
  if now ~= runtimepath then
    found, runtimepath = {}, now
  end
  found[key] = found[key] or { text = files.text(language, name, given[key]) }
  return found[key]
end

-- A table, since plugins call `get:clear()` after they have installed queries.
M.get = setmetatable({
  clear = function()
    found = {}
  end,
}, {
  __call = function(_, language, name)
    local entry = look_up(language, name)
    entry.query = entry.query or entry.text ~= '' and M.parse(language, entry.text) or nil
    return entry.query
  end,
})

---@param language string
---@param name string
---@return boolean
function M._exists(language, name)
  return look_up(language, name).text ~= ''
end

---Has a query compiled, and says whether `get()` would now return at once.
---@param language string
---@param name string
---@param microseconds integer to wait at most
---@return boolean
function M._is_ready(language, name, microseconds)
  local entry = look_up(language, name)
  return entry.text == '' or entry.query ~= nil or not compile(language, entry.text, microseconds).job
end

---Like `get()`, but a query that does not fit the parser is reported, and the bundled one stands in for it.
---@param language string
---@param name string
---@return vim.treesitter.Query?
function M._get_usable(language, name)
  local ok, query = pcall(M.get, language, name)
  if ok then
    return query
  end
  vim.schedule(function()
    local text = ('The "%s" query of %s does not fit its parser. %s'):format(
      name,
      language,
      query:match('Query error.*') or query
    )
    vim.notify_once(text, vim.log.levels.WARN)
  end)
  local bundled = vim.iter(native.runtime_files(('queries/%s/%s.scm'):format(language, name))):find(native.is_bundled)
  return bundled and compile(language, files.read(bundled)).query
end

---@param language string
---@param name string
---@param text string?
function M.set(language, name, text)
  given[language .. '/' .. name], found[language .. '/' .. name] = text, nil
end

---@param language string
---@param name string
---@param is_included boolean?
---@return string[]
function M.get_files(language, name, is_included)
  return files.list(language, name, is_included)
end

for kind, known in pairs({ predicate = handlers.predicates, directive = handlers.directives }) do
  ---@param name string
  ---@param handler vim.treesitter.Handler
  ---@param opts (boolean|{ force: boolean?, all: boolean? })? a boolean is `force`
  M['add_' .. kind] = function(name, handler, opts)
    opts = type(opts) == 'table' and opts or { force = opts }
    if known[name] and not opts.force then
      error(('Overriding existing %s %s'):format(kind, name), 2)
    end
    known[name] = opts.all ~= false and handler
      or function(match, ...)
        return handler(last_nodes(match), ...)
      end
  end
  ---@return string[]
  M['list_' .. kind .. 's'] = function()
    return vim.tbl_keys(known)
  end
end

for _, name in ipairs({ 'edit', 'lint', 'omnifunc' }) do
  M[name] = function(...)
    return require('vim.treesitter._query_editor')[name](...)
  end
end

return M
