-- The floating window beside the cursor that shows hovers, signatures and diagnostics.
local api = vim.api

local M = {}

local CLOSING_EVENTS = { 'CursorMoved', 'CursorMovedI', 'InsertCharPre' }
local LOWEST_ZINDEX = 50

---@param opts { border: (string|table)? }
---@return integer rows that the border takes
---@return integer columns
local function border_size(opts)
  local border = opts.border or vim.o.winborder
  if type(border) == 'string' then
    local size = ({ [''] = 0, none = 0, shadow = 1 })[border] or 2
    return size, size
  end
  local function side(index)
    local part = border[(index - 1) % math.max(1, #border) + 1] or ''
    return (type(part) == 'table' and part[1] or part) == '' and 0 or 1
  end
  return side(2) + side(6), side(4) + side(8)
end

---@param text string|integer
---@return integer
local function width_of(text)
  return vim.fn.strdisplaywidth((tostring(text):gsub('%z', '\n')))
end

---@param lines string[]
---@param opts table?
---@return integer width
---@return integer height
function M.size(lines, opts)
  vim.validate('contents', lines, 'table')
  opts = opts or {}
  local widths, widest, title = vim.tbl_map(width_of, lines), 1, 0
  for _, each in ipairs(widths) do
    widest = math.max(widest, each)
  end
  for _, chunk in ipairs(type(opts.title) == 'table' and opts.title or { { opts.title or '' } }) do
    title = title + width_of(chunk[1])
  end
  local room = api.nvim_win_get_width(0) - select(2, border_size(opts))
  local width = math.max(1, title, math.min(opts.width or widest, opts.max_width or room, room))
  local wrap_at, height = opts.wrap_at or opts.max_width or math.huge, 0
  wrap_at = wrap_at < math.huge and math.min(wrap_at, width) or wrap_at
  for _, each in ipairs(widths) do
    height = height + math.max(1, math.ceil(each / wrap_at))
  end
  return width, opts.height or math.min(height, opts.max_height or height)
end

---@param width integer
---@param height integer
---@param opts table?
---@return table # for nvim_open_win()
function M.placement(width, height, opts)
  vim.validate('opts', opts, 'table', true)
  opts = opts or {}
  local mouse = opts.relative == 'mouse' and vim.fn.getmousepos()
  local above = mouse and mouse.line - 1 or vim.fn.winline() - 1
  local below = vim.fn.winheight(0) - above - 1
  local border_rows = border_size(opts)
  local is_below = below >= above
  if opts.anchor_bias == 'below' then
    is_below = is_below or below >= height
  elseif opts.anchor_bias == 'above' then
    is_below = is_below and above < height
  end
  local fits_right = (mouse and mouse.column or vim.fn.wincol()) + width + (opts.offset_x or 0) <= vim.o.columns
  local title = border_rows > 0 and opts.title or nil
  return {
    relative = (mouse or opts.relative == 'editor') and opts.relative or 'cursor',
    anchor = (is_below and 'N' or 'S') .. (fits_right and 'W' or 'E'),
    row = (is_below and 1 or 0) + (opts.offset_y or 0),
    col = (fits_right and 0 or 1) + (opts.offset_x or 0),
    width = width,
    height = math.max(1, math.min(height, (is_below and below or above) - border_rows)),
    border = opts.border,
    title = title,
    title_pos = title and (opts.title_pos or 'center'),
    focusable = opts.focusable,
    style = 'minimal',
    zindex = opts.zindex or math.max(LOWEST_ZINDEX, (api.nvim_win_get_config(0).zindex or 0) + 1),
  }
end

---Asking again for what is shown enters its window, and asking from there leaves it.
---@param id string
---@param source integer the current buffer
---@return integer? buffer
---@return integer? window
local function toggle_focus(id, source)
  if vim.w[id] then
    local window = api.nvim_get_current_win()
    vim.cmd.wincmd('p')
    return source, window
  end
  for _, window in ipairs(vim.fn.pumvisible() == 0 and api.nvim_tabpage_list_wins(0) or {}) do
    if vim.w[window][id] == source then
      api.nvim_set_current_win(window)
      vim.cmd.stopinsert()
      return api.nvim_win_get_buf(window), window
    end
  end
end

---@param window integer
---@param source integer the buffer that it is about
---@param events string[]
local function close_on(window, source, events)
  local group, own = api.nvim_create_augroup('nvim.preview_window_' .. window, {}), api.nvim_win_get_buf(window)
  local opened_at = api.nvim_win_get_cursor(0)
  local function forget()
    pcall(api.nvim_del_augroup_by_id, group)
    if api.nvim_buf_is_valid(source) and vim.b[source].lsp_floating_preview == window then
      vim.b[source].lsp_floating_preview = nil
    end
  end
  local function close(event)
    local stays = (event.event == 'BufEnter' and (event.buf == source or event.buf == own))
      -- The move that came just before the window opened is reported after it.
      or (event.event == 'CursorMoved' and opened_at and vim.deep_equal(api.nvim_win_get_cursor(0), opened_at))
    opened_at = event.event == 'CursorMoved' and opened_at or nil
    if not stays then
      forget()
      -- Later, since no window may close while a character is being inserted.
      vim.schedule(function()
        pcall(api.nvim_win_close, window, true)
      end)
    end
  end
  api.nvim_create_autocmd('BufEnter', { group = group, callback = close })
  api.nvim_create_autocmd('WinClosed', { group = group, pattern = tostring(window), callback = forget })
  if #events > 0 then
    api.nvim_create_autocmd(events, { group = group, buffer = source, callback = close })
  end
end

---@param window integer
local function show_as_markdown(window)
  local buffer = api.nvim_win_get_buf(window)
  vim.wo[window].conceallevel, vim.wo[window].concealcursor = 2, 'n'
  vim.bo[buffer].filetype = 'markdown'
  if pcall(vim.treesitter.start, buffer, 'markdown') then
    -- Hidden fences take no rows.
    vim.treesitter.get_parser(buffer, 'markdown'):parse(true)
    local needed = api.nvim_win_text_height(window, {}).all
    api.nvim_win_set_height(window, math.max(1, math.min(needed, api.nvim_win_get_height(window))))
  end
end

---@param contents string[]
---@param syntax string?
---@param opts table?
---@return integer buffer
---@return integer window
function M.open(contents, syntax, opts)
  vim.validate('contents', contents, 'table')
  vim.validate('syntax', syntax, 'string', true)
  opts = vim.tbl_extend('keep', opts or {}, { wrap = true })
  local util, source = vim.lsp.util, api.nvim_get_current_buf()
  if opts.focus_id and opts.focus ~= false and opts.focusable ~= false then
    local buffer, window = toggle_focus(opts.focus_id, source)
    if buffer then
      return buffer, window
    end
  end
  pcall(api.nvim_win_close, vim.b[source].lsp_floating_preview or -1, true)

  opts.wrap_at = opts.wrap and (opts.wrap_at or api.nvim_win_get_width(0)) or nil
  local is_markdown = syntax == 'markdown'
  local lines = vim.split(table.concat(contents, '\n'), '\n', { trimempty = true })
  if is_markdown then
    lines = util._normalize_markdown(lines, { width = (util._make_floating_popup_size(lines, opts)) })
  end
  local buffer = api.nvim_create_buf(false, true)
  api.nvim_buf_set_lines(buffer, 0, -1, true, lines)
  vim.bo[buffer].bufhidden = 'wipe'
  local width, height = util._make_floating_popup_size(lines, opts)
  local window = api.nvim_open_win(buffer, false, util.make_floating_popup_options(width, height, opts))
  for option, value in pairs({ wrap = opts.wrap, foldenable = false, breakindent = true, smoothscroll = true }) do
    api.nvim_set_option_value(option, value, { win = window, scope = 'local' })
  end
  if is_markdown then
    show_as_markdown(window)
  elseif syntax and syntax ~= '' then
    vim.bo[buffer].syntax = syntax
  end
  vim.bo[buffer].modifiable = false
  vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = buffer, nowait = true })
  close_on(window, source, opts.close_events or CLOSING_EVENTS)
  if opts.focus_id then
    vim.w[window][opts.focus_id] = source
  end
  vim.b[source].lsp_floating_preview, vim.w[window].lsp_floating_bufnr = window, source
  return buffer, window
end

return M
