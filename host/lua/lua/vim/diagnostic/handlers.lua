-- The ways in which diagnostics are shown: signs, underlines, virtual text and virtual lines.
local api = vim.api
local wording = require('vim.diagnostic.wording')

local DEFAULT_SIGN_PRIORITY, DEFAULT_SPACING = 10, 4
local BRANCH, LAST_BRANCH, TRUNK = '├──── ', '└──── ', '│'

---@alias vim.diagnostic.Marker fun(diagnostics: vim.Diagnostic[], opts: table, mark: function, all_opts: table)

---A handler that shows diagnostics as extmarks in a namespace of its own, which it notes in `user_data`.
---@param name string
---@param field string
---@param place vim.diagnostic.Marker
---@return { show: function, hide: function }
local function handler(name, field, place)
  local function own_namespace(namespace)
    local source = vim.diagnostic.get_namespace(namespace)
    local data = source.user_data
    data[field] = data[field] or api.nvim_create_namespace(('nvim.%s.diagnostic.%s'):format(source.name, name))
    return data[field]
  end
  return {
    show = function(namespace, buffer, diagnostics, opts)
      local own, line_count = own_namespace(namespace), api.nvim_buf_line_count(buffer)
      local function mark(row, col, look)
        if row < line_count then
          look.strict = false
          api.nvim_buf_set_extmark(buffer, own, math.max(0, row), math.max(0, col), look)
        end
      end
      place(diagnostics, opts and type(opts[name]) == 'table' and opts[name] or {}, mark, opts or {})
    end,
    hide = function(namespace, buffer)
      if api.nvim_buf_is_valid(buffer) then
        api.nvim_buf_clear_namespace(buffer, own_namespace(namespace), 0, -1)
      end
    end,
  }
end

---@param base integer
---@param severity integer
---@param sort (boolean|{ reverse: boolean? })?
---@return integer
local function priority(base, severity, sort)
  local is_reversed = type(sort) == 'table' and sort.reverse
  return base + (not sort and 0 or is_reversed and severity - 1 or #wording.SEVERITIES - severity)
end

---@param diagnostics vim.Diagnostic[]
---@param opts table
---@return table<integer, vim.diagnostic.Worded[]>
local function by_line(diagnostics, opts)
  local lines, cursor_row = {}, api.nvim_win_get_cursor(0)[1] - 1
  for _, entry in ipairs(wording.messages(diagnostics, opts)) do
    local item = entry.diagnostic
    if not opts.current_line or (item.lnum <= cursor_row and cursor_row <= (item.end_lnum or item.lnum)) then
      lines[item.lnum] = lines[item.lnum] or {}
      table.insert(lines[item.lnum], entry)
    end
  end
  return lines
end

---@param setting any a value, or a function that gives it
---@return any
local function resolve(setting, ...)
  return type(setting) == 'function' and (setting(...) or '') or setting
end

---@type vim.diagnostic.Marker
local function signs(diagnostics, opts, mark, all_opts)
  local looks = {}
  for severity, name in ipairs(wording.SEVERITIES) do
    -- Older configurations define signs of these names.
    local defined = vim.fn.sign_getdefined('DiagnosticSign' .. name)[1]
    local function setting(key)
      local given = opts[key] or {}
      return given[severity] or given[name:upper()] or defined and (defined[key] or key == 'text' and '' or nil)
    end
    looks[severity] = {
      sign_text = setting('text') or name:sub(1, 1),
      sign_hl_group = 'DiagnosticSign' .. name,
      number_hl_group = setting('numhl'),
      line_hl_group = setting('linehl'),
      priority = priority(opts.priority or DEFAULT_SIGN_PRIORITY, severity, all_opts.severity_sort),
    }
  end
  for _, diagnostic in ipairs(diagnostics) do
    mark(diagnostic.lnum, 0, looks[diagnostic.severity or 1])
  end
end

---@type vim.diagnostic.Marker
local function underline(diagnostics, _, mark, all_opts)
  for _, item in ipairs(diagnostics) do
    local tags = item._tags or {}
    mark(item.lnum, item.col, {
      end_row = item.end_lnum,
      end_col = math.max(0, item.end_col or item.col),
      hl_group = tags.deprecated and 'DiagnosticDeprecated'
        or tags.unnecessary and 'DiagnosticUnnecessary'
        or wording.group('Underline', item),
      priority = priority(vim.hl.priorities.diagnostics, item.severity or 1, all_opts.severity_sort),
    })
  end
end

---@type vim.diagnostic.Marker
local function virtual_text(diagnostics, opts, mark)
  for row, entries in pairs(by_line(diagnostics, opts)) do
    local chunks, last = { { (' '):rep(opts.spacing or DEFAULT_SPACING) } }, entries[#entries]
    for index, entry in ipairs(entries) do
      local prefix = resolve(opts.prefix or '■', entry.diagnostic, index, #entries)
      chunks[index + 1] = { prefix, wording.group('VirtualText', entry.diagnostic) }
    end
    local text = last.message:gsub('\r', ''):gsub('\n', '  ') .. resolve(opts.suffix or '', last.diagnostic)
    chunks[#chunks + 1] = { ' ' .. text, wording.group('VirtualText', last.diagnostic) }
    mark(row, 0, {
      virt_text = chunks,
      hl_mode = opts.hl_mode or 'combine',
      virt_text_pos = opts.virt_text_pos,
      virt_text_hide = opts.virt_text_hide,
      virt_text_win_col = opts.virt_text_win_col,
    })
  end
end

---The lines below one row. Each message hangs from its column, the last first, past the trunks of those to come.
---@param entries vim.diagnostic.Worded[] by column
---@param cells integer[] where each starts on the screen
---@return table[]
local function hang(entries, cells)
  local lines = {}
  for index = #entries, 1, -1 do
    local left, used = {}, 0
    for earlier = 1, index - 1 do
      if cells[earlier] >= used and cells[earlier] < cells[index] then
        local trunk = { TRUNK, wording.group('VirtualLines', entries[earlier].diagnostic) }
        vim.list_extend(left, { { (' '):rep(cells[earlier] - used) }, trunk })
        used = cells[earlier] + 1
      end
    end
    left[#left + 1] = { (' '):rep(cells[index] - used) }
    local group, goes_on = wording.group('VirtualLines', entries[index].diagnostic), cells[index - 1] == cells[index]
    for number, text in ipairs(vim.split(entries[index].message, '\r?\n', { trimempty = true })) do
      local joint = number == 1 and (goes_on and BRANCH or LAST_BRANCH) or (goes_on and TRUNK or ' ') .. '     '
      lines[#lines + 1] = vim.list_extend(vim.list_slice(left), { { joint, group }, { text, group } })
    end
  end
  return lines
end

---@type vim.diagnostic.Marker
local function virtual_lines(diagnostics, opts, mark)
  local function with_code(item)
    return item.code and ('%s: %s'):format(item.code, item.message) or item.message
  end
  local sorted = wording.sorted(diagnostics, function(item)
    return item.col
  end)
  for row, entries in pairs(by_line(sorted, vim.tbl_extend('keep', opts, { format = with_code }))) do
    local line = api.nvim_buf_get_lines(entries[1].diagnostic.bufnr or 0, row, row + 1, false)[1] or ''
    local cells = vim.tbl_map(function(entry)
      return vim.fn.strdisplaywidth((line:sub(1, math.max(0, entry.diagnostic.col)):gsub('%z', '\n')))
    end, entries)
    mark(row, 0, { virt_lines = hang(entries, cells), virt_lines_overflow = 'scroll' })
  end
end

return setmetatable({
  signs = handler('signs', 'sign_ns', signs),
  underline = handler('underline', 'underline_ns', underline),
  virtual_lines = handler('virtual_lines', 'virt_lines_ns', virtual_lines),
  virtual_text = handler('virtual_text', 'virt_text_ns', virtual_text),
}, {
  __newindex = function(handlers, name, new)
    vim.validate('handler', new, 'table')
    rawset(handlers, name, new)
  end,
})
