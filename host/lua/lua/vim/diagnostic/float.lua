-- The floating window that shows the diagnostics at the cursor.
local api = vim.api
local wording = require('vim.diagnostic.wording')

local SCOPES = { b = 'buffer', c = 'cursor', l = 'line' }

---@param item vim.Diagnostic
---@param scope string
---@param row integer
---@param col integer
---@return boolean
local function is_in_scope(item, scope, row, col)
  local last_row = api.nvim_buf_line_count(item.bufnr) - 1
  local first, last = math.min(item.lnum, last_row), math.min(item.end_lnum, last_row)
  -- Its end is not part of it.
  local ends_above = last == row and first < row and item.end_lnum == last and item.end_col == 0
  if scope == 'buffer' then
    return true
  elseif row < first or row > last or ends_above then
    return false
  elseif scope == 'line' or (first == last and item.col == item.end_col) then
    return true
  end
  local length = #api.nvim_buf_get_lines(item.bufnr, row, row + 1, true)[1]
  return (row > first or col >= math.min(item.col, length - 1)) and (row < last or col < item.end_col)
end

---@param setting any a text, a text and its group, or a function that gives them
---@return string text
---@return string? group
local function chunk_of(setting, ...)
  local text, group = setting, nil
  if type(setting) == 'function' then
    text, group = setting(...)
  elseif type(setting) == 'table' then
    text, group = setting[1], setting[2]
  end
  return text or '', group
end

---@param entries vim.diagnostic.Worded[]
---@param opts table
---@param is_numbered boolean
---@return [string, string?][][] # the chunks of each line
local function describe(entries, opts, is_numbered)
  local header, header_group = chunk_of(vim.F.if_nil(opts.header, 'Diagnostics:'))
  local lines = header ~= '' and { { { header, header_group or 'Bold' } } } or {}
  for index, entry in ipairs(entries) do
    local item, group = entry.diagnostic, wording.group('Floating', entry.diagnostic)
    local prefix, prefix_group = chunk_of(opts.prefix or (is_numbered and index .. '. '), item, index, #entries)
    for number, text in ipairs(vim.split(entry.message, '\r?\n')) do
      lines[#lines + 1] = { { number == 1 and prefix or (' '):rep(#prefix), prefix_group }, { text, group } }
    end
    local code = item.code and (' [%s]'):format(item.code)
    table.insert(lines[#lines], { chunk_of(opts.suffix or code, item, index, #entries) })
  end
  return lines
end

---@param buffer integer
---@param lines [string, string?][][]
local function colour(buffer, lines)
  local namespace = api.nvim_create_namespace('nvim.diagnostic.float')
  for number, chunks in ipairs(lines) do
    local col = 0
    for _, chunk in ipairs(chunks) do
      if chunk[2] then
        local look = { end_col = col + #chunk[1], hl_group = chunk[2], strict = false }
        api.nvim_buf_set_extmark(buffer, namespace, number - 1, col, look)
      end
      col = col + #chunk[1]
    end
  end
end

---@param opts table
---@return integer? buffer
---@return integer? window
return function(opts)
  local scope = assert(SCOPES[(opts.scope or 'line'):sub(1, 1)], "Invalid value for option 'scope'")
  local cursor = api.nvim_win_get_cursor(0)
  local row, col = unpack(type(opts.pos) == 'number' and { opts.pos, 0 } or opts.pos or { cursor[1] - 1, cursor[2] })
  local diagnostics = vim.tbl_filter(function(item)
    return is_in_scope(item, scope, row, col)
  end, vim.diagnostic.get(opts.bufnr or 0, { namespace = opts.namespace, severity = opts.severity }))
  if opts.severity_sort then
    diagnostics = wording.sorted(diagnostics, function(item)
      return item.severity
    end)
    local is_reversed = type(opts.severity_sort) == 'table' and opts.severity_sort.reverse
    diagnostics = is_reversed and vim.iter(diagnostics):rev():totable() or diagnostics
  end
  local entries = wording.messages(diagnostics, opts)
  if #entries == 0 then
    return
  end
  local lines = describe(entries, opts, scope ~= 'cursor' or #entries > 1)
  local texts = vim.tbl_map(function(chunks)
    return table.concat(vim.tbl_map(function(chunk)
      return chunk[1]
    end, chunks))
  end, lines)
  opts.focus_id = opts.focus_id or scope
  local buffer, window = vim.lsp.util.open_floating_preview(texts, 'plaintext', opts)
  colour(buffer, lines)
  return buffer, window
end
