-- :InspectTree: a buffer's syntax tree, in a window beside it.
local api = vim.api
local ts = require('vim.treesitter')

local M = {}

local namespace = api.nvim_create_namespace('nvim.treesitter.dev')

---@class (private) vim.treesitter.Entry one line of the view
---@field node TSNode
---@field text string
---@field depth integer
---@field language string

---@class (private) vim.treesitter.View
---@field source integer
---@field buffer integer
---@field parser vim.treesitter.LanguageTree
---@field entries vim.treesitter.Entry[]
---@field shows_anonymous boolean?
---@field shows_languages boolean?
local View = {}
View.__index = View

---@return table<string, { root: TSNode, language: string }[]> # the injected trees, by the id of the node around each
function View:injected()
  local found = {}
  self.parser:for_each_tree(function(tree, language_tree)
    local root, parent = tree:root(), language_tree:parent()
    local host = parent and parent:named_node_for_range({ root:range() })
    if host then
      found[host:id()] = found[host:id()] or {}
      table.insert(found[host:id()], { root = root, language = language_tree:lang() })
    end
  end)
  return found
end

---@param node TSNode
---@return string
local function opening_of(node)
  local name = node:named() and node:type() or ('%q'):format(node:type()):gsub('\\\n', '\\n')
  return node:missing() and '(MISSING ' .. name or node:named() and '(' .. name or name
end

function View:collect()
  local entries, injected = {}, nil
  local function add(node, field, depth, language)
    local text = ('%s%s%s'):format(('  '):rep(depth), field and field .. ': ' or '', opening_of(node))
    entries[#entries + 1] = { node = node, text = text, depth = depth, language = language }
    for _, inner in ipairs(injected[node:id()] or {}) do
      add(inner.root, nil, depth + 1, inner.language)
    end
    for child, its_field in node:iter_children() do
      if child:named() or child:missing() or self.shows_anonymous then
        add(child, its_field, depth + 1, language)
      end
    end
    entries[#entries].text = entries[#entries].text .. ((node:named() or node:missing()) and ')' or '')
  end
  local tree = self.parser:parse(true)[1]
  injected = self:injected()
  add(tree:root(), nil, 0, self.parser:lang())
  self.entries = entries
end

function View:draw()
  self:collect()
  vim.bo[self.buffer].modifiable = true
  api.nvim_buf_set_lines(
    self.buffer,
    0,
    -1,
    false,
    vim.tbl_map(function(entry)
      local place = ('[%d, %d] - [%d, %d]'):format(entry.node:range())
      return ('%s ; %s%s'):format(entry.text, place, self.shows_languages and ' ' .. entry.language or '')
    end, self.entries)
  )
  vim.bo[self.buffer].modifiable, vim.bo[self.buffer].modified = false, false
end

---Lights up the node of the view's cursor in the source.
---@return integer[]? # where it starts, as a cursor
function View:show_in_source()
  local entry = self.entries[vim.fn.line('.')]
  api.nvim_buf_clear_namespace(self.source, namespace, 0, -1)
  local row, column, end_row, end_column = entry.node:range()
  local look = { end_row = end_row, end_col = end_column, hl_group = 'Visual', strict = false }
  api.nvim_buf_set_extmark(self.source, namespace, row, column, look)
  local cursor = { math.min(row + 1, api.nvim_buf_line_count(self.source)), column }
  for _, window in ipairs(vim.fn.win_findbuf(self.source)) do
    if cursor[1] < vim.fn.line('w0', window) or cursor[1] > vim.fn.line('w$', window) then
      api.nvim_win_set_cursor(window, cursor)
    end
  end
  return cursor
end

---Lights up the node of the source's cursor in the view.
function View:show_in_view()
  local row, column, line = vim.fn.line('.') - 1, vim.fn.col('.') - 1, nil
  for index, entry in ipairs(self.entries) do
    line = ts.is_in_node_range(entry.node, row, column) and index or line
  end
  api.nvim_buf_clear_namespace(self.buffer, namespace, 0, -1)
  if line then
    local entry = self.entries[line]
    api.nvim_buf_set_extmark(
      self.buffer,
      namespace,
      line - 1,
      2 * entry.depth,
      { end_col = #entry.text, hl_group = 'Visual' }
    )
    for _, window in ipairs(vim.fn.win_findbuf(self.buffer)) do
      api.nvim_win_set_cursor(window, { line, 0 })
    end
  end
end

function View:map_keys()
  local function toggle(field)
    return function()
      self[field] = not self[field]
      self:draw()
    end
  end
  local function enter_source()
    local window, cursor = vim.fn.win_findbuf(self.source)[1], self:show_in_source()
    if window then
      api.nvim_set_current_win(window)
      api.nvim_win_set_cursor(window, cursor)
    end
  end
  local function edit_query()
    enter_source()
    ts.query.edit(self.parser:lang())
  end
  for key, mapping in pairs({
    a = { toggle('shows_anonymous'), 'Toggle anonymous nodes' },
    I = { toggle('shows_languages'), 'Toggle language display' },
    o = { edit_query, 'Toggle query editor' },
    q = { '<C-w>c', 'Close language tree window' },
    ['<CR>'] = { enter_source, 'Jump to the node under the cursor in the source buffer' },
  }) do
    vim.keymap.set('n', key, mapping[1], { buffer = self.buffer, desc = mapping[2], nowait = true })
  end
end

function View:follow()
  local group = api.nvim_create_augroup('nvim.treesitter.dev.' .. self.source, {})
  local function on(events, buffer, action)
    api.nvim_create_autocmd(events, {
      group = group,
      buffer = buffer,
      callback = function()
        if not (api.nvim_buf_is_loaded(self.buffer) and api.nvim_buf_is_loaded(self.source)) then
          return true
        end
        action(self)
      end,
    })
  end
  on('CursorMoved', self.buffer, View.show_in_source)
  on('CursorMoved', self.source, View.show_in_view)
  on({ 'TextChanged', 'InsertLeave' }, self.source, View.draw)
  on('BufLeave', self.buffer, function()
    api.nvim_buf_clear_namespace(self.source, namespace, 0, -1)
  end)
  on({ 'BufHidden', 'BufUnload', 'QuitPre' }, self.source, function()
    for _, window in ipairs(#vim.fn.win_findbuf(self.source) <= 1 and vim.fn.win_findbuf(self.buffer) or {}) do
      pcall(api.nvim_win_close, window, true)
    end
  end)
end

---@param opts { lang: string?, bufnr: integer?, winid: integer?, command: string?, title: (string|function)? }?
function M.inspect_tree(opts)
  vim.validate('opts', opts, 'table', true)
  opts = opts or {}
  local source, window = api.nvim_get_current_buf(), opts.winid
  local parser, problem = ts.get_parser(source, opts.lang, { error = false })
  if not parser then
    return api.nvim_echo({ { problem } }, true, { err = true })
  end
  pcall(api.nvim_win_close, vim.b[source].dev_inspect or -1, true)
  if not window then
    vim.cmd(opts.command or '60vnew')
    window = api.nvim_get_current_win()
  end
  local buffer = opts.bufnr or api.nvim_win_get_buf(window)
  api.nvim_win_set_buf(window, buffer)
  vim.b[source].dev_inspect, vim.b[buffer].disable_query_linter = window, true
  api.nvim_win_call(window, function()
    vim.cmd('setlocal buftype=nofile bufhidden=wipe nobuflisted noswapfile nowrap scrolloff=5')
    vim.cmd('setlocal shiftwidth=2 foldmethod=indent foldlevel=99 filetype=query')
  end)
  local title = opts.title or 'Syntax tree for ' .. vim.fn.fnamemodify(api.nvim_buf_get_name(source), ':.')
  api.nvim_buf_set_name(buffer, type(title) == 'function' and title(source) or title)
  local view = setmetatable({ source = source, buffer = buffer, parser = parser }, View)
  view:draw()
  ts.start(buffer, 'query')
  view:map_keys()
  view:follow()
end

return M
