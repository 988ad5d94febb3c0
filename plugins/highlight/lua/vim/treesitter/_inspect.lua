-- vim.inspect_pos() and vim.show_pos(): all that colours one place.
local api = vim.api
local M = {}

local DEFAULTS = { syntax = true, treesitter = true, extmarks = true, semantic_tokens = true }
local TITLES =
  { treesitter = 'Treesitter', semantic_tokens = 'Semantic Tokens', syntax = 'Syntax', extmarks = 'Extmarks' }

---@param item { hl_group: string? }
---@return table item with the group at the end of its links
local function with_link(item)
  item.hl_group_link = item.hl_group
    and vim.fn.synIDattr(vim.fn.synIDtrans(api.nvim_get_hl_id_by_name(item.hl_group)), 'name')
  return item
end

---@param buffer integer
---@param row integer
---@param column integer
---@param takes_all boolean whether marks that give no colour count
---@return table[]
local function extmarks_at(buffer, row, column, takes_all)
  local names, found, at = {}, {}, { row, column }
  for name, id in pairs(api.nvim_get_namespaces()) do
    names[id] = name
  end
  for _, mark in ipairs(api.nvim_buf_get_extmarks(buffer, -1, at, at, { details = true, overlap = true })) do
    local opts = mark[4]
    local end_row, end_col = opts.end_row or mark[2], opts.end_col or mark[3]
    if takes_all or (opts.hl_group and (row < end_row or column < end_col)) then
      found[#found + 1] = {
        id = mark[1],
        row = mark[2],
        col = mark[3],
        end_row = end_row,
        end_col = end_col,
        opts = type(opts.hl_group) == 'string' and with_link(opts) or opts,
        ns_id = opts.ns_id,
        ns = names[opts.ns_id] or '',
      }
    end
  end
  return found
end

---@param buffer integer?
---@param row integer? from 0; by default, of the cursor
---@param column integer?
---@param filter { syntax: boolean?, treesitter: boolean?, extmarks: (boolean|'all')?, semantic_tokens: boolean? }?
---@return table
function M.inspect_pos(buffer, row, column, filter)
  buffer = (buffer == nil or buffer == 0) and api.nvim_get_current_buf() or buffer
  filter = vim.tbl_extend('keep', filter or {}, DEFAULTS)
  if not row or not column then
    local window = buffer == api.nvim_get_current_buf() and 0 or vim.fn.bufwinid(buffer)
    assert(window ~= -1, 'row/col is required for buffers not visible in a window')
    local cursor = api.nvim_win_get_cursor(window)
    row, column = cursor[1] - 1, cursor[2]
  end
  local found =
    { buffer = buffer, row = row, col = column, treesitter = {}, syntax = {}, extmarks = {}, semantic_tokens = {} }
  for index, capture in ipairs(filter.treesitter and vim.treesitter.get_captures_at_pos(buffer, row, column) or {}) do
    capture.hl_group = ('@%s.%s'):format(capture.capture, capture.lang)
    found.treesitter[index] = with_link(capture)
  end
  for _, id in
    ipairs(filter.syntax and api.nvim_buf_call(buffer, function()
      return vim.fn.synstack(row + 1, column + 1)
    end) or {})
  do
    local name = vim.fn.synIDattr(id, 'name')
    found.syntax[#found.syntax + 1] = not name:find('^@') and with_link({ hl_group = name }) or nil
  end
  for _, mark in ipairs(extmarks_at(buffer, row, column, filter.extmarks == 'all')) do
    local kind = vim.startswith(mark.ns, 'nvim.lsp.semantic_tokens') and 'semantic_tokens' or 'extmarks'
    found[kind][#found[kind] + 1] = filter[kind] and mark or nil
  end
  return found
end

---@param kind string
---@param item table
---@return string[][] chunks
local function describe(kind, item)
  local look = item.opts or item
  local chunks = { { '  - ' }, { tostring(look.hl_group or ''), look.hl_group } }
  if look.hl_group_link and look.hl_group_link ~= look.hl_group then
    vim.list_extend(chunks, { { ' ' }, { 'links to ', 'MoreMsg' }, { look.hl_group_link, look.hl_group_link } })
  end
  local priority = item.metadata and ((item.metadata[item.id] or {}).priority or item.metadata.priority)
  local note = kind == 'treesitter' and ('priority: %s   language: %s'):format(priority or 100, item.lang)
    or kind == 'semantic_tokens' and 'priority: ' .. look.priority
    or item.ns
  return vim.list_extend(chunks, { { note and '   ' or '' }, { note or '', 'Comment' }, { '\n' } })
end

---@param buffer integer?
---@param row integer?
---@param column integer?
---@param filter table?
function M.show_pos(buffer, row, column, filter)
  local found, chunks = M.inspect_pos(buffer, row, column, filter), {}
  for _, kind in ipairs({ 'treesitter', 'semantic_tokens', 'syntax', 'extmarks' }) do
    if #found[kind] > 0 then
      vim.list_extend(chunks, { { #chunks > 0 and '\n' or '' }, { TITLES[kind], 'Title' }, { '\n' } })
    end
    for _, item in ipairs(found[kind]) do
      vim.list_extend(chunks, describe(kind, item))
    end
  end
  local nothing = ('No items found at position %d,%d in buffer %d'):format(found.row, found.col, found.buffer)
  api.nvim_echo(#chunks > 0 and chunks or { { nothing } }, false, {})
end

return M
