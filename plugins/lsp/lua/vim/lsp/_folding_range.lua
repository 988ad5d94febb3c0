-- Folds from a server's ranges.
local api = vim.api
local versions = require('vim.lsp._document').versions

local M = {}

local METHOD = 'textDocument/foldingRange'

---@class (private) vim.lsp.Folds
---@field levels string[] what 'foldexpr' gives, by line
---@field texts table<integer, string> by line
---@field when_current function[] to call once the folds fit the text

---@type table<integer, vim.lsp.Folds> by buffer
local folds = {}

---@param subscription vim.lsp.Subscription
---@return table[] # those of all servers that cover several lines
local function ranges_of(subscription)
  local all = {}
  for _, result in pairs(subscription.results) do
    for _, range in ipairs(result.ranges) do
      all[#all + 1] = range.startLine < range.endLine and range or nil
    end
  end
  return all
end

---@param buffer integer
local function update_windows(buffer)
  if api.nvim_get_mode().mode:find('^i') then
    -- Folds that closed now would hide what is being typed.
    local group = api.nvim_create_augroup('tenon.lsp.folds.' .. buffer, {})
    return api.nvim_create_autocmd('InsertLeave', {
      group = group,
      once = true,
      callback = vim.schedule_wrap(function()
        update_windows(buffer)
      end),
    })
  end
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    if vim.wo[window].foldmethod == 'expr' then
      vim._foldupdate(window, 0, api.nvim_buf_line_count(buffer))
    end
  end
end

---@param subscription vim.lsp.Subscription
local function compute(subscription)
  local buffer, opened, closed, texts = subscription.buffer, {}, {}, {}
  if not folds[buffer] or not api.nvim_buf_is_loaded(buffer) then
    return
  end
  for _, range in ipairs(ranges_of(subscription)) do
    local first, last = range.startLine + 1, range.endLine + 1
    opened[first], closed[last], texts[first] = (opened[first] or 0) + 1, (closed[last] or 0) + 1, range.collapsedText
  end
  local levels, depth = {}, 0
  for line = 1, api.nvim_buf_line_count(buffer) do
    local starting, ending = opened[line] or 0, closed[line] or 0
    -- A line that ends one fold and starts another belongs to the new one.
    levels[line] = starting > 0 and '>' .. depth - ending + starting
      or ending > 0 and '<' .. depth - ending + 1
      or tostring(depth)
    depth = depth + starting - ending
  end
  folds[buffer].levels, folds[buffer].texts = levels, texts
  -- Not now, since this may be inside 'foldexpr'.
  vim.schedule(function()
    local waiting = folds[buffer] and folds[buffer].when_current
    if waiting then
      folds[buffer].when_current = {}
      update_windows(buffer)
      vim.iter(waiting):each(function(action)
        action()
      end)
    end
  end)
end

local subscriptions = require('vim.lsp._subscription')({
  name = 'folding_range',
  method = METHOD,
  asks_on = { 'LspAttach', 'textDocument/didOpen', 'textDocument/didChange' },
  request = function()
    return METHOD, {}
  end,
  receive = function(subscription, client, err, ranges, context)
    if not err then
      subscription.results[client.id] = { ranges = ranges or {}, version = context.version }
      compute(subscription)
    end
  end,
  drop = compute,
})

---@param buffer integer
---@return vim.lsp.Folds
local function folds_of(buffer)
  if not folds[buffer] then
    local own = { levels = {}, texts = {}, when_current = {} }
    folds[buffer] = own
    api.nvim_buf_attach(buffer, false, {
      -- Until the server has answered, the levels move with their lines.
      on_lines = function(_, _, _, first, last, new_last)
        local levels, count = own.levels, #own.levels
        if last ~= new_last and first < count then
          local inside = levels[first + 1]:find('^%d') and levels[first + 1] or '='
          own.levels = table.move(levels, 1, math.min(last, new_last), 1, {})
          for line = #own.levels + 1, new_last do
            own.levels[line] = inside
          end
          table.move(levels, last + 1, count, new_last + 1, own.levels)
        end
      end,
      on_reload = function() end,
      on_detach = function()
        folds[buffer] = nil
      end,
    })
    subscriptions:start(buffer):refresh()
  end
  return folds[buffer]
end

---@param line integer?
---@return string
function M.foldexpr(line)
  return folds_of(api.nvim_get_current_buf()).levels[line or vim.v.lnum] or '0'
end

---@return string
function M.foldtext()
  return folds_of(api.nvim_get_current_buf()).texts[vim.v.foldstart] or vim.fn.getline(vim.v.foldstart)
end

---@param kind string
---@param window integer?
function M.foldclose(kind, window)
  vim.validate('kind', kind, 'string')
  vim.validate('winid', window, 'number', true)
  window = window or api.nvim_get_current_win()
  local buffer = api.nvim_win_get_buf(window)
  local own, subscription = folds_of(buffer), subscriptions:start(buffer)
  local function close()
    if not api.nvim_win_is_valid(window) or api.nvim_win_get_buf(window) ~= buffer then
      return
    end
    local ranges = ranges_of(subscription)
    -- The inner ones first, since a closed fold hides them.
    table.sort(ranges, function(left, right)
      return left.endLine - left.startLine < right.endLine - right.startLine
    end)
    api.nvim_win_call(window, function()
      for _, range in ipairs(ranges) do
        if range.kind == kind and vim.fn.foldclosed(range.startLine + 1) < 0 then
          vim.cmd(('silent! %dfoldclose'):format(range.startLine + 1))
        end
      end
    end)
  end
  local _, result = next(subscription.results)
  if result and result.version == versions[buffer] then
    update_windows(buffer)
    close()
  else
    table.insert(own.when_current, close)
    subscription:refresh()
  end
end

return M
