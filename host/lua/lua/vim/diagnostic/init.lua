-- vim.diagnostic: errors and warnings from any source, stored by buffer and namespace.
local api = vim.api
local host = require('vim._host')

---@class vim.Diagnostic
---@field bufnr integer
---@field namespace integer
---@field lnum integer from 0, as are the other positions
---@field col integer
---@field end_lnum integer
---@field end_col integer
---@field severity integer
---@field message string
---@field source string?
---@field code (string|integer)?

local M = { handlers = require('vim.diagnostic.handlers') }

M.severity = { 'ERROR', 'WARN', 'INFO', 'HINT', ERROR = 1, WARN = 2, INFO = 3, HINT = 4, E = 1, W = 2, I = 3, N = 4 }
local quickfix_types = { 'E', 'W', 'I', 'N' }

local DEFAULTS = {
  signs = true,
  underline = true,
  virtual_text = false,
  virtual_lines = false,
  float = true,
  update_in_insert = false,
  severity_sort = false,
  jump = { float = false, wrap = true },
}

-- Settings and diagnostics are kept by the host, so that they go with the plugin that gave them.
local SETTINGS_KEY = 'diagnostic settings'

---@return table
local function settings()
  return host.overrides[SETTINGS_KEY] or DEFAULTS
end

---@param key string
---@param value table
---@return table value
local function keep(key, value)
  host.claim_field('override', key)
  host.overrides[key] = value
  return value
end

---@param namespace integer
---@param create boolean?
---@return table<integer, vim.Diagnostic[]> by buffer
local function stored(namespace, create)
  local key = 'diagnostics ' .. namespace
  return host.overrides[key] or (create and keep(key, {})) or {}
end

---@type table<integer, { name: string, opts: table, user_data: table }>
local namespaces = {}
---@type table<string, boolean> by "buffer:namespace", where either may be nil
local enabled = {}

---@param buffer integer?
---@return integer?
local function resolve_buffer(buffer)
  return buffer == 0 and api.nvim_get_current_buf() or buffer
end

---@param severity (integer|string)?
---@return integer?
local function severity_number(severity)
  return type(severity) == 'string' and M.severity[severity:upper()] or severity
end

---@param severity integer
---@param wanted any a severity, a list of them, or `min` and `max`
---@return boolean
local function severity_matches(severity, wanted)
  if type(wanted) ~= 'table' then
    return wanted == nil or severity == severity_number(wanted)
  elseif wanted.min or wanted.max then
    return severity <= severity_number(wanted.min or 'HINT') and severity >= severity_number(wanted.max or 'ERROR')
  end
  return vim.list_contains(vim.tbl_map(severity_number, wanted), severity)
end

---Visits what is stored for a buffer and a namespace, where nil stands for all.
---@param buffer integer?
---@param namespace (integer|integer[])?
---@param visit fun(buffer: integer, namespace: integer, diagnostics: vim.Diagnostic[])
local function each(buffer, namespace, visit)
  buffer, namespace = resolve_buffer(buffer), type(namespace) == 'number' and { namespace } or namespace
  for its_namespace in vim.spairs(namespaces) do
    local by_buffer = stored(its_namespace)
    for its_buffer, diagnostics in vim.spairs(buffer and { [buffer] = by_buffer[buffer] } or by_buffer) do
      if not api.nvim_buf_is_valid(its_buffer) then
        by_buffer[its_buffer] = nil
      elseif not namespace or vim.list_contains(namespace, its_namespace) then
        visit(its_buffer, its_namespace, diagnostics)
      end
    end
  end
end

---@param namespace integer
---@return { name: string, opts: table, user_data: table }
function M.get_namespace(namespace)
  if not namespaces[namespace] then
    local name = vim.tbl_add_reverse_lookup(api.nvim_get_namespaces())[namespace]
    assert(name, 'namespace does not exist or is anonymous')
    namespaces[namespace] = { name = name, opts = {}, user_data = {} }
  end
  return namespaces[namespace]
end

---@return table<integer, table>
function M.get_namespaces()
  return vim.deepcopy(namespaces)
end

---@param opts table? without it, the settings are returned
---@param namespace integer?
---@return table?
function M.config(opts, namespace)
  local current = namespace and M.get_namespace(namespace).opts or settings()
  if not opts then
    return vim.deepcopy(current)
  elseif namespace then
    M.get_namespace(namespace).opts = vim.tbl_extend('force', current, opts)
  else
    keep(SETTINGS_KEY, vim.tbl_extend('force', current, opts))
  end
  M.show(namespace)
end

---The stored diagnostics themselves, which must not be changed.
---@param buffer integer?
---@param opts { namespace: (integer|integer[])?, lnum: integer?, severity: any }?
---@return vim.Diagnostic[]
function M._matching(buffer, opts)
  opts = opts or {}
  local found = {}
  vim.validate('bufnr', buffer, 'number', true)
  each(buffer, opts.namespace, function(_, _, diagnostics)
    for _, item in ipairs(diagnostics) do
      local is_on_line = not opts.lnum or (item.lnum <= opts.lnum and opts.lnum <= item.end_lnum)
      if is_on_line and severity_matches(item.severity, opts.severity) then
        found[#found + 1] = item
      end
    end
  end)
  return found
end

---@param buffer integer?
---@param opts { namespace: (integer|integer[])?, lnum: integer?, severity: any }?
---@return vim.Diagnostic[]
function M.get(buffer, opts)
  local found = M._matching(buffer, opts)
  for index, item in ipairs(found) do
    found[index] = vim.tbl_extend('force', item, {})
  end
  return found
end

---@param buffer integer?
---@param opts table?
---@return table<integer, integer> by severity
function M.count(buffer, opts)
  local counts = {}
  for _, item in ipairs(M._matching(buffer, opts)) do
    counts[item.severity] = (counts[item.severity] or 0) + 1
  end
  return counts
end

---@param buffer integer?
---@param namespace integer?
---@return string
local function switch_name(buffer, namespace)
  return ('%s:%s'):format(resolve_buffer(buffer), namespace)
end

---@param filter { bufnr: integer?, ns_id: integer? }?
---@return boolean
function M.is_enabled(filter)
  filter = filter or {}
  local buffer, namespace = filter.bufnr or 0, filter.ns_id
  local both, all = enabled[switch_name(buffer, namespace)], enabled[switch_name()]
  return vim.F.if_nil(both, enabled[switch_name(nil, namespace)], enabled[switch_name(buffer)], all, true)
end

---@param on (boolean|integer)? or in the older form a buffer, and then a namespace
---@param filter ({ bufnr: integer?, ns_id: integer? }|integer)?
function M.enable(on, filter)
  if (on == nil or type(on) == 'number') and type(filter) ~= 'table' then
    on, filter = true, { bufnr = on, ns_id = filter }
  end
  vim.validate('enable', on, 'boolean', true)
  vim.validate('filter', filter, 'table', true)
  filter = filter or {}
  assert(not filter.bufnr or api.nvim_buf_is_valid(filter.bufnr), ('Invalid buffer id: %s'):format(filter.bufnr))
  if filter.ns_id then
    M.get_namespace(filter.ns_id)
  end
  -- A wider switch takes the place of the narrower ones.
  local covered = ('^%s:%s$'):format(resolve_buffer(filter.bufnr) or '.*', filter.ns_id or '.*')
  for name in pairs(enabled) do
    if name:find(covered) then
      enabled[name] = nil
    end
  end
  enabled[switch_name(filter.bufnr, filter.ns_id)] = on ~= false
  M.show(filter.ns_id, filter.bufnr)
end

---@param buffer integer?
---@param namespace integer?
function M.disable(buffer, namespace)
  M.enable(false, { bufnr = buffer, ns_id = namespace })
end

---@param buffer integer?
---@param namespace integer?
---@return boolean
function M.is_disabled(buffer, namespace)
  return not M.is_enabled({ bufnr = buffer, ns_id = namespace })
end

---@param buffer integer
---@param namespace integer
local function hide_one(buffer, namespace)
  for _, handler in pairs(M.handlers) do
    if handler.hide then
      handler.hide(namespace, buffer)
    end
  end
end

---@param namespace integer?
---@param buffer integer?
function M.hide(namespace, buffer)
  if namespace and buffer then
    return hide_one(resolve_buffer(buffer), namespace)
  end
  each(buffer, namespace, hide_one)
end

---The settings for one namespace and buffer, with functions called.
---For a handler, `true` stands for the table of a wider scope, or else for its defaults.
---@param namespace integer
---@param buffer integer
---@param overrides table?
---@return table
local function settings_for(namespace, buffer, overrides)
  local resolved = {}
  for _, scope in ipairs({ settings(), M.get_namespace(namespace).opts, overrides }) do
    for key, value in pairs(scope) do
      if type(value) == 'function' then
        value = value(namespace, buffer)
      end
      resolved[key] = value == true and M.handlers[key] and (resolved[key] or {}) or value
    end
  end
  return resolved
end

---Shows a buffer's diagnostics again at the next of some events.
---@param events string[]
---@param namespace integer
---@param buffer integer
---@param overrides table?
local function show_again_on(events, namespace, buffer, overrides)
  api.nvim_create_autocmd(events, {
    group = api.nvim_create_augroup('tenon.diagnostic.' .. switch_name(buffer, namespace), {}),
    buffer = buffer,
    once = true,
    callback = function()
      M.show(namespace, buffer, nil, vim.tbl_extend('force', overrides or {}, { update_in_insert = true }))
    end,
  })
end

---@param namespace integer
---@param buffer integer
---@param diagnostics vim.Diagnostic[]
---@param opts table
local function run_handlers(namespace, buffer, diagnostics, opts)
  if opts.severity_sort then
    local direction = type(opts.severity_sort) == 'table' and opts.severity_sort.reverse and -1 or 1
    diagnostics = require('vim.diagnostic.wording').sorted(diagnostics, function(item)
      return -direction * item.severity
    end)
  end
  for name, handler in vim.spairs(M.handlers) do
    if handler.show and opts[name] then
      handler.show(namespace, buffer, vim.tbl_filter(function(item)
        return severity_matches(item.severity, opts[name].severity)
      end, diagnostics), opts)
      if opts[name].current_line then
        show_again_on({ 'CursorMoved' }, namespace, buffer)
      end
    end
  end
end

---@param namespace integer
---@param buffer integer
---@param diagnostics vim.Diagnostic[]
---@param overrides table?
local function show_one(namespace, buffer, diagnostics, overrides)
  local opts = settings_for(namespace, buffer, overrides)
  local is_enabled = M.is_enabled({ bufnr = buffer, ns_id = namespace })
  local is_typing = not opts.update_in_insert and api.nvim_get_mode().mode:sub(1, 1) == 'i'
  if not api.nvim_buf_is_loaded(buffer) then
    return show_again_on({ 'BufRead' }, namespace, buffer, overrides)
  elseif is_typing and is_enabled and #diagnostics > 0 then
    return show_again_on({ 'InsertLeave' }, namespace, buffer, overrides)
  end
  hide_one(buffer, namespace)
  if is_enabled and #diagnostics > 0 then
    run_handlers(namespace, buffer, diagnostics, opts)
  end
end

---@param namespace integer?
---@param buffer integer?
---@param diagnostics vim.Diagnostic[]? shown in place of the stored ones
---@param overrides table?
function M.show(namespace, buffer, diagnostics, overrides)
  if diagnostics then
    assert(namespace and buffer, 'Cannot show diagnostics without a buffer and namespace')
    return show_one(namespace, resolve_buffer(buffer), diagnostics, overrides)
  end
  each(buffer, namespace, function(its_buffer, its_namespace, its_diagnostics)
    show_one(its_namespace, its_buffer, its_diagnostics, overrides)
  end)
end

---@param buffer integer
---@param diagnostics vim.Diagnostic[]
local function announce(buffer, diagnostics)
  local event = { buffer = buffer, modeline = false, data = { diagnostics = diagnostics } }
  api.nvim_exec_autocmds('DiagnosticChanged', event)
end

---@param namespace integer
---@param buffer integer
---@param diagnostics table[] each with at least `lnum` and `message`
---@param opts table? display settings
function M.set(namespace, buffer, diagnostics, opts)
  vim.validate('namespace', namespace, 'number')
  vim.validate('diagnostics', diagnostics, vim.islist, 'a list of diagnostics')
  buffer = resolve_buffer(buffer)
  for _, item in ipairs(diagnostics) do
    assert(item.lnum, 'Diagnostic line number is required')
    item.bufnr, item.namespace, item.col = buffer, namespace, item.col or 0
    item.end_lnum, item.end_col = item.end_lnum or item.lnum, item.end_col or item.col
    item.severity = severity_number(item.severity) or M.severity.ERROR
  end
  M.get_namespace(namespace)
  stored(namespace, true)[buffer] = diagnostics
  M.show(namespace, buffer, nil, opts)
  announce(buffer, diagnostics)
end

---@param namespace integer?
---@param buffer integer?
function M.reset(namespace, buffer)
  local changed = buffer and api.nvim_buf_is_valid(buffer) and { [resolve_buffer(buffer)] = true } or {}
  each(buffer, namespace, function(its_buffer, its_namespace)
    stored(its_namespace)[its_buffer], changed[its_buffer] = nil, true
    hide_one(its_buffer, its_namespace)
  end)
  for its_buffer in vim.spairs(changed) do
    announce(its_buffer, {})
  end
end

---@param left vim.Diagnostic
---@param right vim.Diagnostic
---@return boolean
local function is_before(left, right)
  if left.bufnr ~= right.bufnr then
    return left.bufnr < right.bufnr
  end
  return left.lnum < right.lnum or (left.lnum == right.lnum and left.col < right.col)
end

for name, count in pairs({ next = 1, prev = -1 }) do
  ---@param opts table?
  ---@return vim.Diagnostic?
  M['get_' .. name] = function(opts)
    return require('vim.diagnostic.navigate').neighbour(opts, count)
  end
  ---@param opts table?
  ---@return integer[]|false
  M['get_' .. name .. '_pos'] = function(opts)
    local item = M['get_' .. name](opts)
    return item and { item.lnum, item.col } or false
  end
  ---@param opts table?
  M['goto_' .. name] = function(opts)
    M.jump(vim.tbl_extend('keep', opts or {}, { count = count, float = true }))
  end
end

---@param opts table
---@return vim.Diagnostic?
function M.jump(opts)
  vim.validate('opts', opts, 'table')
  return require('vim.diagnostic.navigate').jump(vim.tbl_extend('keep', opts, settings().jump or {}))
end

---@param opts (table|integer)? or in the older form a buffer, and then the options
---@param older_opts table?
---@return integer? buffer
---@return integer? window
function M.open_float(opts, older_opts)
  opts = type(opts) == 'table' and opts or vim.tbl_extend('keep', { bufnr = opts }, older_opts or {})
  for _, name in ipairs({ 'prefix', 'suffix' }) do
    vim.validate(name, opts[name] or nil, { 'string', 'table', 'function' }, true)
  end
  local defaults = settings().float
  defaults = type(defaults) == 'function' and defaults(opts.namespace, resolve_buffer(opts.bufnr or 0)) or defaults
  defaults = type(defaults) == 'table' and defaults or {}
  local sorting = { severity_sort = settings().severity_sort }
  return require('vim.diagnostic.float')(vim.tbl_extend('keep', opts, defaults, sorting))
end

---@param diagnostics vim.Diagnostic[]
---@return table[]
function M.toqflist(diagnostics)
  local sorted = vim.list_slice(diagnostics)
  table.sort(sorted, is_before)
  return vim.tbl_map(function(item)
    local entry = { bufnr = item.bufnr, text = item.message, type = quickfix_types[item.severity] or 'E' }
    entry.lnum, entry.col = item.lnum + 1, item.col + 1
    entry.end_lnum, entry.end_col = item.end_lnum and item.end_lnum + 1, item.end_col and item.end_col + 1
    return entry
  end, sorted)
end

---@param list table[] as getqflist() gives it
---@return vim.Diagnostic[]
function M.fromqflist(list)
  return vim.iter(list):map(function(entry)
    local item = { bufnr = entry.bufnr, message = entry.text, severity = M.severity[entry.type] or M.severity.ERROR }
    item.lnum, item.col = math.max(0, entry.lnum - 1), math.max(0, entry.col - 1)
    item.end_lnum = entry.end_lnum > 0 and entry.end_lnum - 1 or item.lnum
    item.end_col = entry.end_col > 0 and entry.end_col - 1 or item.col
    return entry.valid == 1 and item or nil
  end):totable()
end

---@param buffer integer?
---@param opts table
---@return table
local function list_contents(buffer, opts)
  return { title = opts.title or 'Diagnostics', items = M.toqflist(M.get(buffer, opts)) }
end

---A list of the same title is updated.
---@param opts table?
function M.setqflist(opts)
  opts = opts or {}
  local contents = list_contents(nil, opts)
  for number = 1, vim.fn.getqflist({ nr = '$' }).nr do
    local list = vim.fn.getqflist({ nr = number, id = 0, title = 0 })
    contents.id = list.title == contents.title and list.id or contents.id
  end
  vim.fn.setqflist({}, contents.id and 'r' or ' ', contents)
  if opts.open ~= false then
    vim.cmd(('silent %dchistory | botright cwindow'):format(vim.fn.getqflist({ id = contents.id or 0, nr = 0 }).nr))
  end
end

---@param opts table?
function M.setloclist(opts)
  opts = opts or {}
  vim.fn.setloclist(opts.winnr or 0, {}, ' ', list_contents(api.nvim_win_get_buf(opts.winnr or 0), opts))
  vim.cmd(opts.open == false and '' or 'lwindow')
end

---Reads a diagnostic from a line of a tool's output.
---@param text string
---@param pattern string a Lua pattern
---@param groups string[] the field that each capture fills
---@param severities table<string, integer>?
---@param defaults table?
---@return vim.Diagnostic?
function M.match(text, pattern, groups, severities, defaults)
  local item = {}
  for index, capture in ipairs({ text:match(pattern) }) do
    local field = groups[index] or ''
    if field == 'severity' then
      item.severity = (severities or M.severity)[capture]
    elseif field:find('lnum$') or field:find('col$') then
      item[field] = tonumber(capture) - 1
    elseif field ~= '' then
      item[field] = capture
    end
  end
  if next(item) then
    item = vim.tbl_extend('keep', item, defaults or {}, { severity = M.severity.ERROR, col = 0 })
    return vim.tbl_extend('keep', item, { end_lnum = item.lnum, end_col = item.col })
  end
end

-- This module starts anew with the configuration, and the diagnostics of plugins that did not are still there.
for key in pairs(host.overrides) do
  local namespace = tonumber(key:match('^diagnostics (%d+)$'))
  if namespace then
    M.get_namespace(namespace)
    vim.schedule(function()
      M.show(namespace)
    end)
  end
end

return M
