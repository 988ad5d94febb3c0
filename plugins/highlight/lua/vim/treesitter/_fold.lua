-- Fold levels from the `folds` query.
local api = vim.api
local ts = require('vim.treesitter')

local M = {}

-- In a longer buffer the folds follow once the parse has ended.
local MAX_LINES_TO_WAIT_FOR = 3000
-- A fold may be a run of nodes, which is missed if the search starts in the middle of it.
local MARGIN_ROWS = 200

---@class (private) vim.treesitter.Folds
---@field buffer integer
---@field parser vim.treesitter.LanguageTree?
---@field levels string[] what 'foldexpr' gives, by line
---@field stale integer[]? the first and last row whose level may be wrong
---@field is_due boolean? whether an update is on its way
local Folds = {}
Folds.__index = Folds

---@type table<integer, vim.treesitter.Folds> by buffer
local all = {}

---@param first integer
---@param last integer
---@return table<string, integer[]> # the first and last row of each fold, without doubles
function Folds:find(first, last)
  local found, shortest = {}, vim.wo.foldminlines
  self.parser:for_each_tree(function(tree, language_tree)
    local query = ts.query._get_usable(language_tree:lang(), 'folds')
    if not query then
      return
    end
    for _, match, metadata in query:iter_matches(tree:root(), self.buffer, first, last + 1) do
      for id, nodes in pairs(match) do
        if query.captures[id] == 'fold' then
          local start = ts.get_range(nodes[1], self.buffer, metadata[id])[1]
          local ending = ts.get_range(nodes[#nodes], self.buffer, metadata[id])
          local stop = ending[5] == 0 and ending[4] - 1 or ending[4]
          found[start .. ' ' .. stop] = stop - start + 1 > shortest and { start, stop } or nil
        end
      end
    end
  end)
  return found
end

---@param first integer
---@param last integer
function Folds:compute(first, last)
  local opened, closed, depth, deepest = {}, {}, 0, vim.wo.foldnestmax
  for _, fold in pairs(self:find(math.max(0, first - MARGIN_ROWS), last + MARGIN_ROWS)) do
    local start, stop = fold[1], fold[2]
    depth = depth + (start < first and stop >= first and 1 or 0)
    opened[start], closed[stop] = (opened[start] or 0) + 1, (closed[stop] or 0) + 1
  end
  for row = first, last do
    local starting, ending = opened[row] or 0, closed[row] or 0
    -- A row that ends one fold and starts another belongs to the new one.
    local level = depth + starting - (starting > 0 and math.min(ending, depth) or 0)
    self.levels[row + 1] = (starting > 0 and level <= deepest and '>' or '') .. math.min(level, deepest)
    depth = depth + starting - ending
  end
end

---@param is_asked boolean? whether 'foldexpr' is waiting, so that the windows need not be told
function Folds:update(is_asked)
  if all[self.buffer] ~= self or not self.stale then
    return
  end
  local count = api.nvim_buf_line_count(self.buffer)
  local function finish()
    if all[self.buffer] ~= self or not self.stale then
      return
    end
    local first, last = self.stale[1], math.min(self.stale[2], api.nvim_buf_line_count(self.buffer) - 1)
    self.stale, self.is_due = nil, false
    api.nvim_buf_call(self.buffer, function()
      self:compute(first, last)
    end)
    for _, window in ipairs(not is_asked and vim.fn.win_findbuf(self.buffer) or {}) do
      if vim.wo[window].foldmethod == 'expr' then
        vim._foldupdate(window, first, last + 1)
      end
    end
  end
  self.is_due = true
  local range = { self.stale[1], math.min(self.stale[2], count) }
  if count <= MAX_LINES_TO_WAIT_FOR then
    self.parser:parse(range)
    finish()
  else
    self.parser:parse(range, finish)
  end
  is_asked = false
end

---@param first integer
---@param last integer
function Folds:doubt(first, last)
  local stale = self.stale or { first, last }
  self.stale = { math.max(0, math.min(stale[1], first - MARGIN_ROWS)), math.max(stale[2], last + 1) }
  if self.is_due then
    return
  end
  self.is_due = true
  local function update()
    if not api.nvim_get_mode().mode:find('^i') then
      return self:update()
    end
    -- Folds that closed now would hide what is being typed.
    api.nvim_create_autocmd('InsertLeave', { once = true, callback = vim.schedule_wrap(update) })
  end
  vim.schedule(update)
end

---Until the next parse, the levels move with their lines.
function Folds:on_edit(_, _, row, column, _, old_rows, _, _, new_rows)
  local levels, growth = self.levels, new_rows - old_rows
  if growth ~= 0 then
    local kept = column > 0 and row + 1 or row
    local next_level = levels[kept + old_rows + 1] or '0'
    local inside = tonumber(next_level:match('%d+')) - (next_level:find('>') and 1 or 0)
    self.levels = table.move(levels, 1, kept, 1, {})
    for line = kept + 1, kept + new_rows do
      self.levels[line] = tostring(math.min(inside, tonumber((levels[kept] or '0'):match('%d+'))))
    end
    table.move(levels, kept + old_rows + 1, #levels, kept + new_rows + 1, self.levels)
    if self.stale then
      self.stale[2] = self.stale[2] + math.max(0, growth)
    end
  end
  self:doubt(row, row + new_rows)
end

---@param buffer integer
---@return vim.treesitter.Folds
local function start(buffer)
  local parser = ts.get_parser(buffer, nil, { error = false })
  local self = setmetatable({ buffer = buffer, parser = parser, levels = {} }, Folds)
  all[buffer] = self
  if parser then
    parser:register_cbs({
      on_bytes = function(...)
        return all[buffer] == self and self:on_edit(...)
      end,
      on_changedtree = function(changes)
        for _, range in ipairs(all[buffer] == self and changes or {}) do
          self:doubt(range[1], range[4])
        end
      end,
    })
    self.stale = { 0, math.huge }
    self:update(true)
  end
  return self
end

local group = api.nvim_create_augroup('nvim.treesitter.fold', {})
api.nvim_create_autocmd({ 'BufUnload', 'FileType' }, {
  group = group,
  callback = function(event)
    local had_folds = all[event.buf]
    all[event.buf] = nil
    for _, window in ipairs(had_folds and event.event == 'FileType' and vim.fn.win_findbuf(event.buf) or {}) do
      vim._foldupdate(window, 0, api.nvim_buf_line_count(event.buf))
    end
  end,
})

---@param line integer?
---@return string
function M.foldexpr(line)
  local buffer = api.nvim_get_current_buf()
  return (all[buffer] or start(buffer)).levels[line or vim.v.lnum] or '0'
end

api.nvim_create_autocmd('OptionSet', {
  group = group,
  pattern = { 'foldminlines', 'foldnestmax' },
  callback = function()
    for _, folds in pairs(all) do
      folds.stale = folds.parser and { 0, math.huge }
      folds:update()
    end
  end,
})

return M
