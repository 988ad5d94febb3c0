-- vim.treesitter.languagetree: the trees of one language in a text, and the languages inside those.
local Region = require('vim.treesitter._region')
local languages = require('vim.treesitter.language')
local native = require('vim.treesitter._native')
local queries = require('vim.treesitter.query')
local ranges = require('vim.treesitter._range')
local sources = require('vim.treesitter._source')

local SLICE_US = 3000
local MAX_PREVIEW_BYTES = 2048
local EVERYTHING = { 0, 0, math.huge, 0 }
-- A language may be injected into itself, and could be so without end.
local MAX_DEPTH = 16
local EVENTS = { 'bytes', 'changedtree', 'child_added', 'child_removed', 'detach' }

---@class vim.treesitter.LanguageTree
---@field private _source integer|string
---@field private _text userdata
---@field private _lang string
---@field private _opts { injections: table<string, string>? }
---@field private _regions vim.treesitter.Region[]
---@field private _previewed vim.treesitter.Region? the top-level items of the last preview
---@field private _parent vim.treesitter.LanguageTree?
---@field private _depth integer
---@field private _children table<string, vim.treesitter.LanguageTree>
---@field private _searched Range4? where the children are known to be right
---@field private _injection_query (vim.treesitter.Query|false)?
---@field private _callbacks table<string, function[]>
---@field private _inherited table[] the callbacks that children get too
---@field private _waiting { wanted: Range4?, on_parse: function }[]
local LanguageTree = {}
LanguageTree.__index = LanguageTree

---@param source integer|string
---@param language string
---@param opts table?
---@param parent vim.treesitter.LanguageTree?
---@return vim.treesitter.LanguageTree
local function create(source, language, opts, parent)
  local self = setmetatable({
    _source = source,
    _grammar = languages._grammar(language),
    _text = parent and parent._text or sources.text_of(source),
    _lang = language,
    _opts = opts or {},
    _regions = parent and {} or { Region.new({}) },
    _parent = parent,
    _depth = parent and parent._depth + 1 or 0,
    _children = {},
    _callbacks = {},
    _inherited = {},
    _waiting = {},
  }, LanguageTree)
  for _, event in ipairs(EVENTS) do
    self._callbacks[event] = {}
  end
  return self
end

---@param source integer|string a buffer or a text
---@param language string
---@param opts { injections: table<string, string>? }?
---@return vim.treesitter.LanguageTree
function LanguageTree.new(source, language, opts)
  local self = create(type(source) == 'string' and source or sources.resolve(source), language, opts)
  if type(source) ~= 'string' then
    sources.follow(self._source).readers[self] = true
  end
  return self
end

---@return string
function LanguageTree:lang()
  return self._lang
end

---@return integer|string
function LanguageTree:source()
  return self._source
end

---@return vim.treesitter.LanguageTree?
function LanguageTree:parent()
  return self._parent
end

---@return table<string, vim.treesitter.LanguageTree>
function LanguageTree:children()
  return self._children
end

---@return table<integer, TSTree> # by region
function LanguageTree:trees()
  local trees = {}
  for index, region in ipairs(self._regions) do
    trees[index] = region.tree
  end
  return trees
end

---@return Range6[][]
function LanguageTree:included_regions()
  return vim.tbl_map(function(region)
    return region.ranges
  end, self._regions)
end

---@param visit fun(tree: TSTree, language_tree: vim.treesitter.LanguageTree)
function LanguageTree:for_each_tree(visit)
  for _, region in ipairs(self._regions) do
    if region.tree then
      visit(region.tree, self)
    end
  end
  for _, child in pairs(self._children) do
    child:for_each_tree(visit)
  end
end

---@param callbacks table<string, function> `on_bytes`, `on_changedtree` and the like
---@param recursive boolean?
function LanguageTree:register_cbs(callbacks, recursive)
  for _, event in ipairs(EVENTS) do
    self._callbacks[event][#self._callbacks[event] + 1] = callbacks and callbacks['on_' .. event]
  end
  if recursive then
    table.insert(self._inherited, callbacks)
    for _, child in pairs(self._children) do
      child:register_cbs(callbacks, true)
    end
  end
end

---@param event string
function LanguageTree:_emit(event, ...)
  for _, callback in ipairs(self._callbacks[event]) do
    callback(...)
  end
end

---@param edit vim.treesitter.Edit
function LanguageTree:_on_edit(edit)
  self._searched = nil
  for _, region in ipairs(self._regions) do
    region:edit(edit)
  end
  if self._previewed then
    self._previewed:edit(edit)
  end
  for _, child in pairs(self._children) do
    child:_on_edit(edit)
  end
  if #self._callbacks.bytes > 0 then
    local function size(at)
      return edit[at] - edit[1], edit[at] == edit[1] and edit[at + 1] - edit[2] or edit[at + 1], edit[at + 2] - edit[3]
    end
    local tick, rows, columns, bytes = vim.api.nvim_buf_get_changedtick(self._source), size(4)
    self:_emit('bytes', self._source, tick, edit[1], edit[2], edit[3], rows, columns, bytes, size(7))
  end
end

function LanguageTree:_on_detach()
  self._waiting = {}
  self:destroy()
  self:_emit('detach', self._source)
end

function LanguageTree:destroy()
  for _, region in ipairs(self._regions) do
    region:abandon()
  end
  for _, child in pairs(self._children) do
    child:destroy()
  end
end

---@param reload boolean? whether the trees are dropped, and not only parsed again
function LanguageTree:invalidate(reload)
  self._searched, self._previewed = nil, nil
  for _, region in ipairs(self._regions) do
    region:invalidate()
    if reload and region.tree then
      self:_emit('changedtree', region.tree:included_ranges(true), region.tree)
      region:abandon()
      region.tree = nil
    end
  end
  for _, child in pairs(self._children) do
    child:invalidate(reload)
  end
end

---A region that starts where an old one did takes over its tree.
---@param lists Range6[][]
---@param watched Range4 where the loss of a region is a change; elsewhere it has only gone out of view
function LanguageTree:_set_regions(lists, watched)
  local old, regions = {}, {}
  for _, region in ipairs(self._regions) do
    old[region], old[region.ranges[1] and region.ranges[1][3] or -1] = true, region
  end
  for index, list in ipairs(lists) do
    local region = old[list[1] and list[1][3] or -1]
    region = old[region or false] and region or Region.new(list)
    region:set_ranges(list)
    regions[index], old[region] = region, nil
    self._searched = region.is_valid and self._searched or nil
  end
  local before = self._regions
  self._regions = regions
  for _, region in ipairs(before) do
    if old[region] then
      region:abandon()
      self._searched = nil
      if region.tree and ranges.intercepts(region:extent(), watched) then
        self:_emit('changedtree', region.tree:included_ranges(true), region.tree)
      end
    end
  end
end

---@param regions (integer[]|TSNode)[][] each a list of ranges or nodes that are parsed together
function LanguageTree:set_included_regions(regions)
  self:_set_regions(
    vim.tbl_map(function(region)
      return vim.tbl_map(function(part)
        return type(part) == 'table' and ranges.add_bytes(self._source, part) or { part:range(true) }
      end, region)
    end, regions),
    EVERYTHING
  )
  if #regions > 0 and not self._searched then
    self:_emit('changedtree', vim.iter(self:included_regions()):flatten():totable(), self._regions[1].tree)
  end
end

---@param language string
---@return vim.treesitter.LanguageTree
function LanguageTree:add_child(language)
  self:remove_child(language)
  local child = create(self._source, language, self._opts, self)
  for _, callbacks in ipairs(self._inherited) do
    child:register_cbs(callbacks, true)
  end
  self._children[language] = child
  self:_emit('child_added', child)
  return child
end

---@param language string
function LanguageTree:remove_child(language)
  local child = self._children[language]
  if child then
    self._children[language] = nil
    child:destroy()
    self:_emit('child_removed', child)
  end
end

---@param range (boolean|integer[])?
---@return Range4? # whole rows
local function rows_of(range)
  if type(range) ~= 'table' then
    return range and EVERYTHING or nil
  end
  local first, _, last = ranges.unpack4(range)
  return { first, 0, last < 0 and math.huge or last + 1, 0 }
end

---@return boolean
function LanguageTree:_may_inject()
  if self._injection_query ~= nil then
    return self._injection_query ~= false
  end
  local given = (self._opts.injections or {})[self._lang]
  if self._depth >= MAX_DEPTH or given == '' or not (given or queries._exists(self._lang, 'injections')) then
    self._injection_query = false
  end
  return self._injection_query ~= false
end

---@param region vim.treesitter.Region
---@param wanted Range4?
---@return boolean
local function is_due(region, wanted)
  return not region.is_valid and (#region.ranges == 0 or wanted ~= nil and ranges.intercepts(region:extent(), wanted))
end

---@param exclude_children boolean?
---@param range integer[]?
---@return boolean
function LanguageTree:is_valid(exclude_children, range)
  local wanted = rows_of(range or true)
  for _, region in ipairs(self._regions) do
    if is_due(region, wanted) then
      return false
    end
  end
  if exclude_children or not self:_may_inject() then
    return true
  end
  return self._searched ~= nil
    and ranges.contains(self._searched, wanted)
    and vim.iter(self._children):all(function(_, child)
      return child:is_valid(false, range)
    end)
end

---@param deadline number? by `hrtime()`
---@return integer? microseconds
local function time_until(deadline)
  return deadline and math.max(0, (deadline - vim.uv.hrtime()) / 1000)
end

---@param wanted Range4
---@param deadline number?
---@return boolean is_done
function LanguageTree:_find_children(wanted, deadline)
  if not self._injection_query then
    local given = (self._opts.injections or {})[self._lang]
    if not given and deadline and not queries._is_ready(self._lang, 'injections', time_until(deadline)) then
      return false
    end
    self._injection_query = given and queries.parse(self._lang, given)
      or queries._get_usable(self._lang, 'injections')
      or false
  end
  local found = {}
  for _, region in ipairs(self._injection_query and self._regions or {}) do
    if region.tree and ranges.intercepts(region:extent(), wanted) then
      require('vim.treesitter._injections')(self, self._injection_query, region.tree, wanted, found)
    end
  end
  for language, child in pairs(self._children) do
    if not found[language] then
      child:_set_regions({}, wanted)
      self:remove_child(language)
    end
  end
  for language, lists in pairs(found) do
    (self._children[language] or self:add_child(language)):_set_regions(lists, wanted)
  end
  self._searched = wanted
  return true
end

---Parses as far as the time allows. A parse that has begun goes on in another thread.
---@param wanted Range4? where other languages are parsed too
---@param deadline number? by `hrtime()`; without one, all is done now
---@return boolean is_done
function LanguageTree:_advance(wanted, deadline)
  for _, region in ipairs(self._regions) do
    while is_due(region, wanted) do
      local time = time_until(deadline)
      -- A thread is not worth starting for each of many small regions.
      local changes = (time ~= 0 or #region.ranges == 0 or region.job) and region:parse(self._grammar, self._text, time)
      if not changes then
        return false
      end
      self._searched = nil
      self:_emit('changedtree', changes, region.tree)
    end
  end
  if not wanted or not self:_may_inject() then
    return true
  elseif not (self._searched and ranges.contains(self._searched, wanted) or self:_find_children(wanted, deadline)) then
    return false
  end
  for _, child in pairs(self._children) do
    if not child:_advance(wanted, deadline) then
      return false
    end
  end
  return true
end

---@param wanted Range4?
---@param microseconds integer
---@return boolean is_done
function LanguageTree:_advance_for(wanted, microseconds)
  return self:_advance(wanted, not vim.g._ts_force_sync_parsing and vim.uv.hrtime() + microseconds * 1000 or nil)
end

---@return number # the microseconds that the last parse of the whole text took
function LanguageTree:_cost()
  return self._regions[1] and self._regions[1].cost or 0
end

---@param root TSNode
---@param first integer
---@param last integer
---@return Range4 # the rows of the top-level items that are on these
local function items_around(root, first, last)
  local function item_at(row)
    local node = root:descendant_for_range(row, 0, row, 0)
    return node and root:child_with_descendant(node)
  end
  local above, below = item_at(first), item_at(last + 1)
  local stop = below and below:start() <= last and below:end_() or last
  return { above and above:start() or first, 0, stop + 1, 0 }
end

---A first look at an edit, for which only the top-level items on these rows are parsed.
---Parsing a whole file again takes time for every item in it, though it reuses them.
---@param first integer
---@param last integer
---@return TSTree? # nothing if the items are long, or the tree is up to date
function LanguageTree:_preview(first, last)
  local whole, part = self._regions[1], self._previewed
  if whole.is_valid or #whole.ranges > 0 then
    return nil
  elseif not part or not ranges.contains(part:extent(), { first, 0, last + 1, 0 }) then
    part = Region.new({ ranges.add_bytes(self._source, items_around(whole.tree:root(), first, last)) })
  end
  local is_short = part.ranges[1][6] - part.ranges[1][3] <= MAX_PREVIEW_BYTES
  part.tree = is_short and native.parse(self._grammar, self._text, part.tree, part.ranges, SLICE_US) or nil
  self._previewed = part.tree and part
  return part.tree
end

---@return boolean
function LanguageTree:_has_preview()
  return self._previewed ~= nil
end

---@return boolean # whether none is left
function LanguageTree:_serve_waiting()
  local first = self._waiting[1]
  while first and self:_advance_for(first.wanted, SLICE_US) do
    table.remove(self._waiting, 1)
    local ok, problem = pcall(first.on_parse, nil, self:trees())
    if not ok then
      vim.notify(tostring(problem), vim.log.levels.ERROR)
    end
    first = self._waiting[1]
  end
  return first == nil
end

---@param range (boolean|integer[])? where injected languages are parsed too; true for everywhere
---@param on_parse fun(problem: string?, trees: table<integer, TSTree>?)? with this, a long parse is not waited for
---@return table<integer, TSTree>?
function LanguageTree:parse(range, on_parse)
  local wanted = rows_of(range)
  if not on_parse then
    self:_advance(wanted)
    return self:trees()
  elseif #self._waiting == 0 and self:_advance_for(wanted, SLICE_US) then
    on_parse(nil, self:trees())
    return self:trees()
  end
  table.insert(self._waiting, { wanted = wanted, on_parse = on_parse })
  if #self._waiting == 1 then
    native.keep_trying(function()
      return self:_serve_waiting()
    end)
  end
end

---@param range integer[]
---@return TSTree? # one of its own
function LanguageTree:_tree_around(range)
  for _, region in ipairs(self._regions) do
    if region.tree and ranges.contains(region:extent(), range) then
      local parts = region.ranges
      -- Between the parts of a combined region lies the text of its parent.
      if
        #parts < 2
        or vim.iter(parts):any(function(part)
          return ranges.contains(part, range) or ranges.intercepts(part, range)
        end)
      then
        return region.tree
      end
    end
  end
end

---@param range integer[]
---@return boolean
function LanguageTree:contains(range)
  return self:_tree_around(range) ~= nil
end

---@param range integer[]
---@return vim.treesitter.LanguageTree
function LanguageTree:language_for_range(range)
  for _, child in pairs(self._children) do
    if child:contains(range) then
      return child:language_for_range(range)
    end
  end
  return self
end

---@param range integer[]
---@param opts { ignore_injections: boolean? }?
---@return TSTree?
function LanguageTree:tree_for_range(range, opts)
  return (opts and opts.ignore_injections == false and self:language_for_range(range) or self):_tree_around(range)
end

for name, find in pairs({
  node_for_range = 'descendant_for_range',
  named_node_for_range = 'named_descendant_for_range',
}) do
  ---@param range integer[]
  ---@param opts { ignore_injections: boolean? }?
  ---@return TSNode?
  LanguageTree[name] = function(self, range, opts)
    local tree = self:tree_for_range(range, opts)
    return tree and tree:root()[find](tree:root(), ranges.unpack4(range))
  end
end

return LanguageTree
