-- Finding the next diagnostic and moving to it.
local api = vim.api

local M = {}

local COLUMNS_PER_ROW = 2 ^ 31

---@param item vim.Diagnostic
---@param buffer integer
---@param rows integer how many it has
---@return integer row where the cursor would land
---@return integer col
local function landing(item, buffer, rows)
  local row = math.max(0, math.min(item.lnum, rows - 1))
  local length = item.col > 0 and #api.nvim_buf_get_lines(buffer, row, row + 1, true)[1] or 0
  return row, math.max(0, math.min(item.col, length - 1))
end

---The places where the cursor would land, in order, and the first diagnostic at each.
---@param buffer integer
---@param filter table
---@return number[]
---@return table<number, vim.Diagnostic>
local function stops_in(buffer, filter)
  local stops, by_place, rows = {}, {}, api.nvim_buf_line_count(buffer)
  local is_sorted = true
  for _, item in ipairs(vim.diagnostic._matching(buffer, filter)) do
    local row, col = landing(item, buffer, rows)
    local place = row * COLUMNS_PER_ROW + col
    if not by_place[place] then
      is_sorted = is_sorted and place > (stops[#stops] or -1)
      by_place[place], stops[#stops + 1] = item, place
    end
  end
  if not is_sorted then
    table.sort(stops)
  end
  return stops, by_place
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
  local here, passed = (cursor[1] - 1) * COLUMNS_PER_ROW + cursor[2], 0
  local stops, by_place = stops_in(buffer, filter)
  for _, place in ipairs(stops) do
    passed = passed + ((place < here or (count > 0 and place == here)) and 1 or 0)
  end
  local index = passed + count + (count < 0 and 1 or 0)
  if count == 0 or #stops == 0 then
    return nil
  elseif opts.wrap ~= false and math.abs(count) < math.huge then
    index = (index - 1) % #stops + 1
  elseif (count > 0 and passed < #stops) or (count < 0 and passed > 0) then
    index = math.max(1, math.min(index, #stops))
  else
    return nil
  end
  return vim.tbl_extend('force', by_place[stops[index]], {})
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
  local row, col = landing(target, buffer, api.nvim_buf_line_count(buffer))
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
