-- The ways in which diagnostics are shown: signs, underlines, virtual text and virtual lines.
local api = vim.api

local DEFAULT_SIGN_PRIORITY, DEFAULT_SPACING = 10, 4
local severity_names = { 'Error', 'Warn', 'Info', 'Hint' }

---@alias vim.diagnostic.Marker fun(diagnostics: vim.Diagnostic[], opts: table, mark: function)

---A handler that shows diagnostics as extmarks in a namespace of its own.
---@param name string
---@param place vim.diagnostic.Marker
---@return { show: function, hide: function }
local function handler(name, place)
  local function own_namespace(namespace)
    local source = vim.diagnostic.get_namespace(namespace).name
    return api.nvim_create_namespace(('nvim.%s.diagnostic.%s'):format(source, name))
  end
  return {
    show = function(namespace, buffer, diagnostics, opts)
      local own, line_count = own_namespace(namespace), api.nvim_buf_line_count(buffer)
      place(diagnostics, opts and opts[name] or {}, function(row, col, look)
        if row < line_count then
          api.nvim_buf_set_extmark(buffer, own, row, col, vim.tbl_extend('keep', look, { strict = false }))
        end
      end)
    end,
    hide = function(namespace, buffer)
      if api.nvim_buf_is_valid(buffer) then
        api.nvim_buf_clear_namespace(buffer, own_namespace(namespace), 0, -1)
      end
    end,
  }
end

---@param diagnostics vim.Diagnostic[]
---@param opts { current_line: boolean?, format: function?, source: (boolean|string)? }
---@return table<integer, { diagnostic: vim.Diagnostic, message: string }[]>
local function messages_by_line(diagnostics, opts)
  local lines, cursor_row = {}, api.nvim_win_get_cursor(0)[1] - 1
  for _, diagnostic in ipairs(diagnostics) do
    local message = diagnostic.message
    if opts.format then
      message = opts.format(diagnostic)
    end
    if message and (not opts.current_line or diagnostic.lnum == cursor_row) then
      local source = (opts.source == true or opts.source == 'always') and diagnostic.source
      lines[diagnostic.lnum] = lines[diagnostic.lnum] or {}
      message = source and source .. ': ' .. message or message
      table.insert(lines[diagnostic.lnum], { diagnostic = diagnostic, message = message })
    end
  end
  return lines
end

---@param setting any a value, or a function that gives it
---@return any
local function resolve(setting, ...)
  return type(setting) == 'function' and setting(...) or setting
end

return {
  signs = handler('signs', function(diagnostics, opts, mark)
    for _, diagnostic in ipairs(diagnostics) do
      local severity, name = diagnostic.severity, severity_names[diagnostic.severity]
      local texts = opts.text or {}
      mark(diagnostic.lnum, 0, {
        sign_text = texts[severity] or texts[name:upper()] or name:sub(1, 1),
        sign_hl_group = 'DiagnosticSign' .. name,
        number_hl_group = (opts.numhl or {})[severity],
        line_hl_group = (opts.linehl or {})[severity],
        priority = opts.priority or DEFAULT_SIGN_PRIORITY,
      })
    end
  end),

  underline = handler('underline', function(diagnostics, _, mark)
    for _, diagnostic in ipairs(diagnostics) do
      mark(diagnostic.lnum, diagnostic.col, {
        end_row = diagnostic.end_lnum,
        end_col = diagnostic.end_col,
        hl_group = 'DiagnosticUnderline' .. severity_names[diagnostic.severity],
        priority = vim.hl.priorities.diagnostics,
      })
    end
  end),

  virtual_text = handler('virtual_text', function(diagnostics, opts, mark)
    for row, entries in pairs(messages_by_line(diagnostics, opts)) do
      local chunks = { { (' '):rep(opts.spacing or DEFAULT_SPACING) } }
      for index, entry in ipairs(entries) do
        local text = resolve(opts.prefix or '■', entry.diagnostic, index, #entries)
        if index == #entries then
          text = text .. ' ' .. entry.message:gsub('\r?\n', '  ') .. resolve(opts.suffix or '', entry.diagnostic)
        end
        chunks[index + 1] = { text, 'DiagnosticVirtualText' .. severity_names[entry.diagnostic.severity] }
      end
      mark(row, 0, { virt_text = chunks, virt_text_pos = opts.virt_text_pos, hl_mode = opts.hl_mode or 'combine' })
    end
  end),

  virtual_lines = handler('virtual_lines', function(diagnostics, opts, mark)
    for row, entries in pairs(messages_by_line(diagnostics, opts)) do
      local lines = {}
      for _, entry in ipairs(entries) do
        local group = 'DiagnosticVirtualLines' .. severity_names[entry.diagnostic.severity]
        for index, text in ipairs(vim.split(entry.message, '\n')) do
          local pointer = (' '):rep(entry.diagnostic.col) .. (index == 1 and '└──── ' or '      ')
          lines[#lines + 1] = { { pointer .. text, group } }
        end
      end
      mark(row, 0, { virt_lines = lines })
    end
  end),
}
