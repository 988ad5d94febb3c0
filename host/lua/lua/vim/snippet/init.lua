-- vim.snippet: expanding a snippet and moving between its tabstops.
local api = vim.api
local M = {}

local namespace = api.nvim_create_namespace('nvim.snippet')
local GROUP = 'nvim.snippet'

---@class (private) vim.snippet.Session
---@field buffer integer
---@field whole integer the extmark around the snippet
---@field stops { marks: integer[], choices: string[]? }[] in the order of the visit
---@field current integer

---@type vim.snippet.Session?
local session

---@param name string
---@return string?
local function variable(name)
  local file_parts = { TM_FILENAME = '%:t', TM_FILENAME_BASE = '%:t:r', TM_DIRECTORY = '%:p:h:t', TM_FILEPATH = '%:p' }
  return file_parts[name] and vim.fn.expand(file_parts[name]) or ({
    TM_SELECTED_TEXT = '',
    TM_CURRENT_LINE = api.nvim_get_current_line(),
    TM_CURRENT_WORD = vim.fn.expand('<cword>'),
    TM_LINE_INDEX = tostring(vim.fn.line('.') - 1),
    TM_LINE_NUMBER = tostring(vim.fn.line('.')),
  })[name]
end

---@param nodes vim.snippet.Node[]
---@param placeholders table<integer, vim.snippet.Node[]>
---@return table<integer, vim.snippet.Node[]> placeholders
local function collect_placeholders(nodes, placeholders)
  for _, node in ipairs(nodes) do
    if node.tabstop then
      local known = placeholders[node.tabstop]
      if known and node.children and not vim.deep_equal(known, node.children) then
        error('Snippet has multiple placeholders for tabstop $' .. node.tabstop, 0)
      end
      placeholders[node.tabstop] = known or node.children
    end
    collect_placeholders(node.children or {}, placeholders)
  end
  return placeholders
end

---Lays the snippet out from a position.
---@param nodes vim.snippet.Node[]
---@param row integer
---@param col integer
---@return string[] lines
---@return table<integer, table> spans the ranges of each tabstop, and its `choices`
---@return integer[] ending
local function render(nodes, row, col)
  local lines, spans, placeholders = { '' }, {}, collect_placeholders(nodes, {})
  local indent = api.nvim_get_current_line():match('^%s*')
  local tab = vim.bo.expandtab and (' '):rep(vim.fn.shiftwidth()) or '\t'
  local function position()
    return { row + #lines - 1, #lines[#lines] + (#lines == 1 and col or 0) }
  end
  local function add(node)
    local start, inner = position(), placeholders[node.tabstop] or node.children
    local value = node.variable and variable(node.variable)
    local text = node.text or (not (value == '' and inner) and value) or (not inner and node.variable)
    if text then
      local parts = vim.split(text:gsub('\t', tab):gsub('\n', '\n' .. indent), '\n')
      lines[#lines] = lines[#lines] .. parts[1]
      vim.list_extend(lines, parts, 2)
    else
      vim.iter(inner or {}):each(add)
    end
    if node.tabstop then
      spans[node.tabstop] = spans[node.tabstop] or { choices = node.choices }
      table.insert(spans[node.tabstop], vim.list_extend(start, position()))
    end
  end
  vim.iter(nodes):each(add)
  if not spans[0] then
    add({ tabstop = 0 })
  end
  assert(#spans[0] == 1, 'Snippet has multiple $0 tabstops')
  return lines, spans, position()
end

---@param range integer[]
---@param opts { id: integer?, group: string?, grows: boolean }
---@return integer
local function set_mark(range, opts)
  return api.nvim_buf_set_extmark(0, namespace, range[1], range[2], {
    id = opts.id,
    end_row = range[3],
    end_col = range[4],
    hl_group = opts.group,
    right_gravity = not opts.grows,
    end_right_gravity = opts.grows or (range[1] == range[3] and range[2] == range[4]),
  })
end

---@param mark integer
---@return integer[]
local function range_of(mark)
  local found = api.nvim_buf_get_extmark_by_id(session.buffer, namespace, mark, { details = true })
  return { found[1], found[2], found[3].end_row, found[3].end_col }
end

---@param mark integer
---@return string[]
local function text_of(mark)
  local range = range_of(mark)
  return api.nvim_buf_get_text(0, range[1], range[2], range[3], range[4], {})
end

local function update_mirrors()
  local marks = session.stops[session.current].marks
  local text = text_of(marks[1])
  for index = 2, #marks do
    if not vim.deep_equal(text_of(marks[index]), text) then
      local range = range_of(marks[index])
      api.nvim_buf_set_text(0, range[1], range[2], range[3], range[4], text)
    end
  end
end

---@return boolean
local function is_in_a_tabstop()
  local row, col = unpack(api.nvim_win_get_cursor(0))
  return vim.iter(session.stops):any(function(stop)
    return vim.iter(stop.marks):map(range_of):any(function(range)
      local is_before = row - 1 < range[1] or (row - 1 == range[1] and col < range[2])
      local is_after = row - 1 > range[3] or (row - 1 == range[3] and col > range[4])
      return not is_before and not is_after
    end)
  end)
end

local function stop_when_outside()
  local range = range_of(session.whole)
  local is_deleted = range[1] == range[3] and range[2] == range[4] and not vim.fn.mode():find('^i')
  if is_deleted or vim.fn.mode():find('^[isS]') and (session.current == #session.stops or not is_in_a_tabstop()) then
    M.stop()
  end
end

---Types the keys that select a range, or that start inserting at it when it is empty.
---@param range integer[]
---@param choices string[]?
local function enter(range, choices)
  local function go(row, col)
    return ('<Cmd>call cursor(%d, %d)<CR>'):format(row + 1, col + 1)
  end
  local keys
  if choices or (range[1] == range[3] and range[2] == range[4]) then
    keys = (vim.fn.mode() == 'i' and '' or '<C-\\><C-N>i') .. go(range[3], range[4])
    if choices then
      keys = keys .. ('<Cmd>call complete(%d, %s)<CR>'):format(range[2] + 1, vim.fn.string(choices):gsub('<', '<lt>'))
    end
  else
    local last = vim.o.selection == 'exclusive' and range[4] or math.max(0, range[4] - 1)
    keys = '<C-\\><C-N>' .. go(range[1], range[2]) .. 'v' .. go(range[3], last) .. 'o<C-G><C-R>_'
  end
  -- Behind any keys that a completion plugin has just queued for Insert mode.
  api.nvim_feedkeys(vim.keycode(keys), 'n', false)
end

---Going on from the last tabstop starts over.
---@param direction 1|-1
---@return integer?
local function destination(direction)
  local index = session.current + direction
  return session.stops[index] and index or (index > 2 and 1 or nil)
end

---@param filter { direction: 1|-1 }?
---@return boolean
function M.active(filter)
  if not session or session.buffer ~= api.nvim_get_current_buf() then
    return false
  end
  return not (filter and filter.direction) or destination(filter.direction) ~= nil
end

---@param direction 1|-1
function M.jump(direction)
  if not M.active({ direction = direction }) then
    return
  elseif session.current > 0 then
    update_mirrors()
  end
  session.current = destination(direction)
  for index, stop in ipairs(session.stops) do
    for _, mark in ipairs(stop.marks) do
      set_mark(range_of(mark), { id = mark, group = 'SnippetTabstop', grows = index == session.current })
    end
  end
  local stop = session.stops[session.current]
  enter(range_of(stop.marks[1]), stop.choices)
end

function M.stop()
  if session and api.nvim_buf_is_valid(session.buffer) then
    api.nvim_buf_clear_namespace(session.buffer, namespace, 0, -1)
  end
  api.nvim_create_augroup(GROUP, { clear = true })
  session = nil
end

---@param source string
function M.expand(source)
  M.stop()
  local row, col = unpack(api.nvim_win_get_cursor(0))
  local lines, spans, ending = render(require('vim.snippet.parse')(source), row - 1, col)
  api.nvim_buf_set_text(0, row - 1, col, row - 1, col, lines)
  local whole = set_mark({ row - 1, col, unpack(ending) }, { grows = true })
  session = { buffer = api.nvim_get_current_buf(), whole = whole, stops = {}, current = 0 }
  spans[math.huge], spans[0] = spans[0], nil
  for _, ranges in vim.spairs(spans) do
    local marks = {}
    for index, range in ipairs(ranges) do
      marks[index] = set_mark(range, { grows = false })
    end
    table.insert(session.stops, { marks = marks, choices = ranges.choices })
  end
  local function on(events, callback)
    api.nvim_create_autocmd(events, { group = GROUP, buffer = 0, callback = callback })
  end
  on({ 'TextChanged', 'TextChangedI', 'TextChangedP' }, update_mirrors)
  on({ 'CursorMoved', 'CursorMovedI' }, stop_when_outside)
  on('BufLeave', M.stop)
  M.jump(1)
end

return M
