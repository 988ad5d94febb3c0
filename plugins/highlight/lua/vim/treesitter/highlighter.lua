-- vim.treesitter.highlighter: colours a buffer from its trees as it is drawn.
--
-- Drawing never waits for a parse. Until that ends, rows are coloured from the last tree, moved along with the edits.
-- A query takes longer than all the rest of a draw, so what it finds is kept by row.
local api = vim.api
local marks = require('vim.treesitter._marks')
local native = require('vim.treesitter._native')
local queries = require('vim.treesitter.query')
local ranges = require('vim.treesitter._range')

-- A parse that took no longer than this last time is tried before the draw, which saves a second one.
local QUICK_PARSE_US = 500
local SLICE_US = 3000
-- While keys come faster than this, the preview colours them, and the whole text is not parsed for each.
local PAUSE_MS = 50
-- Deep nesting makes a query slow. After one has run out of time, the next get less.
local QUERY_US, SLOW_QUERY_US = 50000, 2000
local MAX_LINE_BYTES = 16 * 1024
local MAX_KEPT_ROWS = 2000

local namespace = api.nvim_create_namespace('nvim.treesitter.highlighter')

---@class (private) vim.treesitter.Row
---@field marks string
---@field edits integer? how many there had been when the trees last were up to date for this row
---@field is_guess boolean whether it comes from a tree that was behind the text

---@class (private) vim.treesitter.Rules the query of one language
---@field _query vim.treesitter.Query?
---@field groups (string|false)[] by capture
local Rules = {}
Rules.__index = Rules

---@return vim.treesitter.Query?
function Rules:query()
  return self._query
end

---@param capture integer
---@return integer
function Rules:get_hl_from_capture(capture)
  return self.groups[capture] and api.nvim_get_hl_id_by_name(self.groups[capture]) or 0
end

---@class vim.treesitter.highlighter
---@field bufnr integer
---@field tree vim.treesitter.LanguageTree
---@field private given table<string, string> queries by language, in place of those on 'runtimepath'
---@field private rules table<string, vim.treesitter.Rules> by language
---@field private looks vim.treesitter.Looks
---@field private rows table<integer, vim.treesitter.Row>
---@field private views table<integer, Range4> what each window drew last
---@field private edits integer
---@field private edited_at number? by `vim.uv.now()`
---@field private queried integer how many rows since all were dropped
---@field private is_slow boolean?
---@field private behind Range4? the view that is being parsed from the event loop
---@field private hides_lines boolean?
---@field private restore table? the options that it has changed
local Highlighter = {
  ---@type table<integer, vim.treesitter.highlighter> by buffer
  active = {},
}
Highlighter.__index = Highlighter

---@param tree vim.treesitter.LanguageTree
---@param opts { queries: table<string, string>?, _keeps_syntax: boolean? }?
---@return vim.treesitter.highlighter
function Highlighter.new(tree, opts)
  local buffer = tree:source()
  assert(type(buffer) == 'number', 'TSHighlighter can not be used with a string parser source.')
  opts = opts or {}
  local self = setmetatable({ bufnr = buffer, tree = tree, given = opts.queries or {}, rules = {} }, Highlighter)
  self.looks, self.rows, self.views, self.edits, self.queried = marks.new_looks(), {}, {}, 0, 0
  self:_has_rules(tree:lang(), 0)
  self:_listen()
  local before = Highlighter.active[buffer]
  Highlighter.active[buffer], self.restore = self, before and before.restore
  vim.b[buffer].ts_highlight = true
  if not opts._keeps_syntax then
    vim.b[buffer].highlight_language = nil
    self.restore = self.restore or { spelloptions = vim.bo[buffer].spelloptions }
    vim.bo[buffer].syntax = ''
    pcall(api.nvim_set_option_value, 'spelloptions', 'noplainbuffer', { buf = buffer })
  end
  self:_redraw()
  return self
end

function Highlighter:_listen()
  -- The tree outlives a highlighter that has been replaced, and must not keep it.
  local weak = setmetatable({ self }, { __mode = 'v' })
  local function forward(method)
    return function(...)
      return weak[1] and weak[1][method](weak[1], ...)
    end
  end
  self.tree:register_cbs({ on_bytes = forward('_on_edit'), on_detach = forward('destroy') })
  self.tree:register_cbs({ on_changedtree = forward('_forget') }, true)
end

function Highlighter:destroy()
  local buffer = self.bufnr
  if Highlighter.active[buffer] ~= self then
    return
  end
  Highlighter.active[buffer] = nil
  if api.nvim_buf_is_loaded(buffer) then
    vim.b[buffer].ts_highlight = nil
    api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
    self:_redraw()
    if self.restore then
      vim.bo[buffer].spelloptions = self.restore.spelloptions
      vim.bo[buffer].syntax = vim.g.syntax_on and vim.bo[buffer].filetype or vim.bo[buffer].syntax
    end
  end
end

function Highlighter:_redraw()
  api.nvim__redraw({ buf = self.bufnr, valid = false, flush = false })
end

---@param language string
---@return vim.treesitter.Rules
function Highlighter:get_query(language)
  if not self.rules[language] then
    local given = self.given[language]
    local query = given and queries.parse(language, given) or queries._get_usable(language, 'highlights')
    local groups = vim.tbl_map(function(name)
      return not name:find('^_') and name ~= 'spell' and name ~= 'nospell' and ('@%s.%s'):format(name, language)
    end, query and query.captures or {})
    self.rules[language] = setmetatable({ _query = query, groups = groups }, Rules)
  end
  return self.rules[language]
end

---@param language string
---@param microseconds integer to wait at most
---@return boolean # false while its query is being compiled
function Highlighter:_has_rules(language, microseconds)
  local is_ready = self.rules[language] or self.given[language] or vim.g._ts_force_sync_parsing
  return (is_ready or queries._is_ready(language, 'highlights', microseconds)) and self:get_query(language) ~= nil
end

function Highlighter:_on_edit(_, _, row, _, _, old_rows, _, _, new_rows)
  local growth, kept = new_rows - old_rows, {}
  -- Only rows in view hear of all that changes about them.
  for window, view in pairs(self.views) do
    for each = view[1], view[3] - 1 do
      local known = self.rows[each]
      if known and each > row + old_rows and growth ~= 0 then
        kept[each + growth] = { marks = marks.moved(known.marks, growth), is_guess = known.is_guess }
      elseif known and (each < row or each > row + old_rows) then
        kept[each] = known
      end
    end
    self.views[window] = api.nvim_win_is_valid(window) and view or nil
  end
  self.rows, self.edits, self.queried, self.edited_at = kept, self.edits + 1, 0, vim.uv.now()
end

---@param changes Range6[]
function Highlighter:_forget(changes)
  for _, range in ipairs(changes) do
    if range[4] - range[1] < 100 then
      for row = range[1], range[4] do
        self.rows[row] = nil
      end
    else
      for row in pairs(self.rows) do
        self.rows[row] = (row < range[1] or row > range[4]) and self.rows[row] or nil
      end
    end
  end
end

---@param tree vim.treesitter.LanguageTree
---@param microseconds integer
---@return boolean
function Highlighter:_has_all_rules(tree, microseconds)
  local has_all = self:_has_rules(tree:lang(), microseconds)
  for _, child in pairs(tree:children()) do
    has_all = self:_has_all_rules(child, microseconds) and has_all
  end
  return has_all
end

---@param view Range4
---@param microseconds integer
---@return boolean # whether the trees and the queries are ready
function Highlighter:_advance(view, microseconds)
  local is_ready = self.tree:_advance_for(view, microseconds) and self:_has_all_rules(self.tree, microseconds / 4)
  for row = view[1], is_ready and view[3] - 1 or -1 do
    local known = self.rows[row]
    self.rows[row] = known and not known.is_guess and known or nil
    if known then
      known.edits = self.edits
    end
  end
  return is_ready
end

---Parses from the event loop, and draws again when that is done.
---@param view Range4
function Highlighter:_catch_up(view)
  local is_running = self.behind
  self.behind = view
  if is_running then
    return
  end
  native.keep_trying(function()
    if not api.nvim_buf_is_loaded(self.bufnr) then
      return true
    end
    local tree = self.tree:trees()[1]
    local is_long = self.tree:_cost() > QUICK_PARSE_US and not self.tree:is_valid(true)
    local rest_of_pause = is_long and self.tree:_has_preview() and (self.edited_at or 0) + PAUSE_MS - vim.uv.now()
    if rest_of_pause and rest_of_pause > 0 then
      return false, rest_of_pause
    end
    local is_parsed = not is_long or self.tree:_advance_for(nil, 0)
    local is_done = is_parsed and self:_advance(self.behind, SLICE_US)
    if is_done or tree ~= self.tree:trees()[1] then
      self:_redraw()
    end
    self.behind = not is_done and self.behind or nil
    return is_done
  end)
end

---@param rows table<integer, integer[]>
---@param first integer
---@param last integer
---@param tree TSTree
---@param rules vim.treesitter.Rules
function Highlighter:_query(rows, first, last, tree, rules)
  local is_long = self:_is_long(first)
  local opts =
    { _microseconds = self.is_slow and SLOW_QUERY_US or QUERY_US, _end_column = is_long and MAX_LINE_BYTES or 0 }
  local query, looks = rules._query, self.looks
  local cursor = query:_cursor(tree:root(), first, is_long and first or last + 1, opts)
  for capture, node, metadata in query:_captures_of(cursor, tree, self.bufnr) do
    local own, row, column, end_row, end_column = metadata[capture], node:range()
    if own and own.range then
      row, column, end_row, end_column = ranges.unpack4(own.range)
    end
    local look = looks:number(rules.groups[capture], metadata, own)
    if look then
      marks.add(rows, first, last, look, row, column, end_row, end_column)
    end
    if query.has_conceal_line and (own and own.conceal_lines or metadata.conceal_lines) then
      for each = math.max(row, first), math.min(end_column == 0 and end_row - 1 or end_row, last) do
        api.nvim_buf_set_extmark(self.bufnr, namespace, each, 0, { conceal_lines = '', invalidate = true })
        self.hides_lines = true
      end
    end
  end
  self.is_slow = cursor:_ran_out_of_time()
end

---@param row integer
---@return boolean
function Highlighter:_is_long(row)
  return self.tree._text:offset(row + 1) - self.tree._text:offset(row) > MAX_LINE_BYTES
end

---@param first integer
---@param last integer
---@param is_guess boolean
function Highlighter:_fill(first, last, is_guess)
  local rows, wanted = {}, { first, 0, last + 1, 0 }
  for row = first, last do
    rows[row] = {}
  end
  if self.hides_lines then
    api.nvim_buf_clear_namespace(self.bufnr, namespace, first, last + 1)
  end
  self.tree:for_each_tree(function(tree, language_tree)
    local rules = self.rules[language_tree:lang()]
    if rules and rules._query and ranges.intercepts({ tree:root():range() }, wanted) then
      local preview = is_guess and language_tree == self.tree and self.tree:_preview(first, last)
      self:_query(rows, first, last, preview or tree, rules)
    end
  end)
  for row = first, last do
    self.rows[row] = { marks = marks.pack(rows[row]), edits = not is_guess and self.edits or nil, is_guess = is_guess }
  end
  self.queried = self.queried + last - first + 1
end

---@param view Range4
---@param is_guess boolean
---@return string # its marks
function Highlighter:_marks_of(view, is_guess)
  local packed, last = {}, view[3] - 1
  for row = view[1], last do
    if not self.rows[row] then
      local stop = row
      while stop < last and not self.rows[stop + 1] and not self:_is_long(stop) and not self:_is_long(stop + 1) do
        stop = stop + 1
      end
      self:_fill(row, stop, is_guess)
    end
    packed[#packed + 1] = self.rows[row].marks
  end
  return table.concat(packed)
end

---Colours some rows now, however long that takes. Lines that are to be hidden are so afterwards.
---@param first integer
---@param last integer
function Highlighter:_settle(first, last)
  local view = { first, 0, math.min(last + 1, api.nvim_buf_line_count(self.bufnr)), 0 }
  self.tree:parse({ first, last })
  self.tree:for_each_tree(function(_, language_tree)
    self:get_query(language_tree:lang())
  end)
  self:_advance(view, SLICE_US)
  self:_marks_of(view, false)
end

---Parses a row now, and visits all that is captured on it.
---@param row integer
---@param visit fun(capture: table, range: Range6)
function Highlighter:_each_capture_of(row, visit)
  self.tree:parse({ row, row })
  self.tree:for_each_tree(function(tree, language_tree)
    local language = language_tree:lang()
    local query, root = self:get_query(language):query(), tree:root()
    if query and ranges.intercepts({ root:range() }, { row, row + 1 }) then
      local opts = { _microseconds = self.is_slow and SLOW_QUERY_US or QUERY_US }
      for id, node, metadata, match in query:iter_captures(root, self.bufnr, row, row + 1, opts) do
        local pattern = select(2, match:info())
        local capture =
          { capture = query.captures[id], metadata = metadata, lang = language, id = id, pattern_id = pattern }
        visit(capture, vim.treesitter.get_range(node, self.bufnr, metadata[id]))
      end
    end
  end)
end

---@param window integer
---@param buffer integer
---@param first integer
---@param last integer
---@return false
function Highlighter._on_win(_, window, buffer, first, last)
  local self = Highlighter.active[buffer]
  if not self then
    return false
  elseif self.queried > MAX_KEPT_ROWS then
    self.rows, self.queried = {}, 0
  end
  local view, is_current = { first, 0, math.min(last + 1, api.nvim_buf_line_count(buffer)), 0 }, true
  self.views[window] = view
  for row = first, view[3] - 1 do
    is_current = is_current and self.rows[row] ~= nil and self.rows[row].edits == self.edits
  end
  if not is_current and #api.nvim_list_uis() == 0 then
    -- Nobody types here, and a script that reads the screen counts on its colours.
    self:_settle(first, last)
    is_current = true
  elseif not is_current then
    local is_quick = self.tree:_cost() <= QUICK_PARSE_US or self.tree:is_valid(true) or vim.g._ts_force_sync_parsing
    is_current = is_quick and self:_advance(view, self.edits > 0 and QUICK_PARSE_US or SLICE_US) or false
    if not is_current then
      self:_catch_up(view)
    end
  end
  local packed = self:_marks_of(view, not is_current)
  if packed ~= '' then
    vim.fn.draw_marks(buffer, namespace, self.looks.list, packed)
  end
  return false
end

-- Plugins that draw with a highlighter of their own call this too. All is drawn by then.
function Highlighter._on_line() end

api.nvim_set_decoration_provider(namespace, { on_win = Highlighter._on_win })

return Highlighter
