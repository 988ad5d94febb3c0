-- Finding the next diagnostic and moving to it.
local api = vim.api
local wording = require('vim.diagnostic.wording')

local M = {}

local COLUMNS_PER_ROW = 2 ^ 31

---@param item vim.Diagnostic
---@return integer row where the cursor would land
---@return integer col
local function landing(item)
  local row = math.max(0, math.min(item.lnum, api.nvim_buf_line_count(item.bufnr) - 1))
  return row, math.max(0, math.min(item.col, #api.nvim_buf_get_lines(item.bufnr, row, row + 1, true)[1] - 1))
end

---@param item vim.Diagnostic
---@return number
local function place_of(item)
  local row, col = landing(item)
  return row * COLUMNS_PER_ROW + col
end

---@param opts table
---@return integer
local function window_of(opts)
  return opts.winid or opts.win_id or 0
end

---The diagnostic `count` places after the cursor, or before it when `count` is negative.
---@param opts table?
---@param count number
---@return vim.Diagnostic?
function M.neighbour(opts, count)
  opts = opts or {}
  local buffer = api.nvim_win_get_buf(window_of(opts))
  local cursor = opts.pos or opts.cursor_position or api.nvim_win_get_cursor(window_of(opts))
  local filter = { namespace = opts.namespace, severity = opts.severity }
  if opts._highest then
    filter.severity = math.min(math.huge, unpack(vim.tbl_keys(vim.diagnostic.count(buffer, filter))))
  end
  local here, stops, passed = (cursor[1] - 1) * COLUMNS_PER_ROW + cursor[2], {}, 0
  for _, item in ipairs(wording.sorted(vim.diagnostic.get(buffer, filter), place_of)) do
    local place = place_of(item)
    if #stops == 0 or place ~= place_of(stops[#stops]) then
      stops[#stops + 1] = item
      passed = passed + ((place < here or (count > 0 and place == here)) and 1 or 0)
    end
  end
  local index = passed + count + (count < 0 and 1 or 0)
  if count == 0 or #stops == 0 then
    return nil
  elseif opts.wrap ~= false and math.abs(count) < math.huge then
    return stops[(index - 1) % #stops + 1]
  end
  local has_any = (count > 0 and passed < #stops) or (count < 0 and passed > 0)
  return has_any and stops[math.max(1, math.min(index, #stops))] or nil
end

---@param opts { count: integer?, diagnostic: vim.Diagnostic?, float: (boolean|table)?, winid: integer? }
---@return vim.Diagnostic?
function M.jump(opts)
  assert(opts.diagnostic or opts.count, 'One of "diagnostic" or "count" must be specified')
  local target = opts.diagnostic or M.neighbour(opts, opts.count)
  if not target then
    return api.nvim_echo({ { 'No more valid diagnostics to move to', 'WarningMsg' } }, true, {})
  end
  local buffer = api.nvim_win_get_buf(window_of(opts))
  local row, col = landing(vim.tbl_extend('force', target, { bufnr = buffer }))
  api.nvim_win_call(window_of(opts), function()
    vim.cmd("normal! m'")
    api.nvim_win_set_cursor(0, { row + 1, col })
    vim.cmd('normal! zv')
  end)
  if opts.float then
    local defaults = { scope = 'cursor', bufnr = buffer, focus = false }
    vim.schedule_wrap(vim.diagnostic.open_float)(
      vim.tbl_extend('keep', opts.float == true and {} or opts.float, defaults)
    )
  end
  return target
end

return M
