-- The floating window that shows the diagnostics at the cursor.
local api = vim.api

local severity_names = { 'Error', 'Warn', 'Info', 'Hint' }

---@param buffer integer
---@param opts table
---@return vim.Diagnostic[]
local function diagnostics_in_scope(buffer, opts)
  local cursor = api.nvim_win_get_cursor(0)
  local pos = type(opts.pos) == 'number' and { opts.pos, 0 } or opts.pos or { cursor[1] - 1, cursor[2] }
  local scope = (opts.scope or 'line'):sub(1, 1)
  return vim.tbl_filter(function(item)
    local is_before = item.lnum == pos[1] and pos[2] < item.col
    local is_after = item.end_lnum == pos[1] and pos[2] >= math.max(item.end_col, item.col + 1)
    return scope ~= 'c' or not (is_before or is_after)
  end, vim.diagnostic.get(buffer, { lnum = scope ~= 'b' and pos[1] or nil, severity = opts.severity }))
end

---@param setting any a text, a text and its group, or a function that gives them
---@return string
local function text_of(setting, ...)
  return type(setting) == 'function' and (setting(...)) or type(setting) == 'table' and setting[1] or setting
end

---@param diagnostics vim.Diagnostic[]
---@param opts table
---@return string[] lines
---@return string[] groups
local function describe(diagnostics, opts)
  local header = text_of(vim.F.if_nil(opts.header, 'Diagnostics:'))
  local lines, groups = {}, {}
  if header and header ~= '' then
    lines[1], groups[1] = header, 'Bold'
  end
  for index, item in ipairs(diagnostics) do
    local prefix = text_of(opts.prefix or (index .. '. '), item, index, #diagnostics)
    local suffix = text_of(opts.suffix or (item.code and (' [%s]'):format(item.code) or ''), item, index, #diagnostics)
    local source = opts.source and item.source and item.source .. ': ' or ''
    local message = source .. (opts.format and opts.format(item) or item.message) .. suffix
    for number, line in ipairs(vim.split(message, '\n')) do
      lines[#lines + 1] = (number == 1 and prefix or (' '):rep(#prefix)) .. line
      groups[#lines] = 'DiagnosticFloating' .. severity_names[item.severity]
    end
  end
  return lines, groups
end

---@param opts table
---@return integer? buffer
---@return integer? window
return function(opts)
  local diagnostics = diagnostics_in_scope(opts.bufnr or 0, opts)
  if #diagnostics == 0 then
    return
  end
  local lines, groups = describe(diagnostics, opts)
  local buffer, width = api.nvim_create_buf(false, true), 1
  api.nvim_buf_set_lines(buffer, 0, -1, true, lines)
  vim.bo[buffer].bufhidden, vim.bo[buffer].modifiable = 'wipe', false
  for index, line in ipairs(lines) do
    width = math.max(width, api.nvim_strwidth(line))
    local look = { end_col = #line, hl_group = groups[index] }
    api.nvim_buf_set_extmark(buffer, api.nvim_create_namespace('nvim.diagnostic.float'), index - 1, 0, look)
  end
  local config = { relative = 'cursor', row = 1, col = 0, width = width, height = #lines, style = 'minimal' }
  config.border, config.focusable = opts.border, opts.focusable
  local window, opened_at = api.nvim_open_win(buffer, false, config), api.nvim_win_get_cursor(0)
  api.nvim_create_autocmd(opts.close_events or { 'CursorMoved', 'CursorMovedI', 'InsertCharPre', 'BufHidden' }, {
    buffer = 0,
    callback = function(event)
      if event.event == 'CursorMoved' and vim.deep_equal(api.nvim_win_get_cursor(0), opened_at) then
        return false
      end
      pcall(api.nvim_win_close, window, true)
      return true
    end,
  })
  return buffer, window
end
