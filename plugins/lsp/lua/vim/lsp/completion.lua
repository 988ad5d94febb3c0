-- vim.lsp.completion: a server's candidates in the editor's own menu, and what follows when one is accepted.
local api = vim.api
local items = require('vim.lsp._completion_items')
local position = require('vim.lsp._position')
local TriggerKind = require('vim.lsp.protocol').CompletionTriggerKind

local M = { _lsp_to_complete_items = items.to_menu }

local METHOD = 'textDocument/completion'
local FOUND_LATER, NOT_FOUND = -2, -3

---@type table<integer, table<integer, { autotrigger: boolean?, convert: function? }>> by buffer and client
local enabled = {}

---The request that is on its way, or whose answer is in the menu.
---@type { row: integer, start: integer?, is_incomplete: boolean?, cancels: function[] }?
local attempt

local function abandon()
  for _, cancel in ipairs(attempt and attempt.cancels or {}) do
    cancel()
  end
  attempt = nil
end

---@param line string
---@param row integer
---@param column integer of the cursor
---@param id integer of the client
---@param word_start integer
---@param edit_start integer? where the edits of the servers before start
---@param result table
---@param encoding vim.Encoding
---@return table[] entries
---@return integer? edit_start
function M._convert_results(line, row, column, id, word_start, edit_start, result, encoding)
  local own = items.start_of(result, line, row, encoding)
  edit_start = edit_start and own and edit_start ~= own and word_start or edit_start or own
  local opts = (enabled[api.nvim_get_current_buf()] or {})[id] or {}
  return items.to_menu(result, line:sub((edit_start or word_start) + 1, column), id, opts.convert), edit_start
end

---@param answers vim.lsp.Answer[]
local function open_menu(answers)
  local line, column = api.nvim_get_current_line(), api.nvim_win_get_cursor(0)[2]
  local word_start, entries, edit_start = vim.fn.match(line:sub(1, column), '\\k*$'), {}, nil
  for _, answer in ipairs(answers) do
    local client, result, own = answer.client, answer.result
    own, edit_start =
      M._convert_results(line, attempt.row, column, client.id, word_start, edit_start, result, client.offset_encoding)
    attempt.is_incomplete = attempt.is_incomplete or result.isIncomplete
    vim.list_extend(entries, own)
  end
  -- Opening a menu ends the one before, and with it the attempt.
  local shown = attempt
  shown.start = edit_start or word_start
  vim.fn.complete(shown.start + 1, entries)
  attempt = shown
end

---@param clients vim.lsp.Client[]
---@param context table a CompletionContext
local function request(clients, context)
  abandon()
  local buffer, own = api.nvim_get_current_buf(), { row = vim.fn.line('.') - 1, cancels = {} }
  local params_for, answers, awaited = require('vim.lsp._ask').at_cursor({ context = context }), {}, #clients
  attempt = own
  for index, client in ipairs(clients) do
    local _, id = client:request(METHOD, params_for(client), function(err, result)
      answers[index], awaited = { client = client, result = not err and result or {} }, awaited - 1
      local is_wanted = attempt == own and api.nvim_get_current_buf() == buffer and vim.fn.line('.') - 1 == own.row
      if awaited == 0 and is_wanted and api.nvim_get_mode().mode:find('^i') then
        open_menu(answers)
      end
    end, buffer)
    own.cancels[index] = function()
      return client.requests[id or false] and client:cancel_request(id)
    end
  end
end

---@param buffer integer
---@param test (fun(client: vim.lsp.Client, opts: table): boolean)?
---@return vim.lsp.Client[]
local function enabled_clients(buffer, test)
  return vim.tbl_filter(function(client)
    local opts = (enabled[buffer] or {})[client.id]
    return opts ~= nil and (not test or test(client, opts))
  end, vim.lsp.get_clients({ bufnr = buffer }))
end

---@param buffer integer
local function on_character(buffer)
  local character, clients, context = vim.v.char, nil, nil
  if vim.fn.pumvisible() == 0 then
    context = { triggerKind = TriggerKind.TriggerCharacter, triggerCharacter = character }
    clients = enabled_clients(buffer, function(client, opts)
      local provider = client.server_capabilities.completionProvider
      return opts.autotrigger
        and vim.list_contains(type(provider) == 'table' and provider.triggerCharacters or {}, character)
    end)
  elseif attempt and attempt.is_incomplete then
    clients, context = enabled_clients(buffer), { triggerKind = TriggerKind.TriggerForIncompleteCompletions }
  end
  if clients and #clients > 0 then
    -- Once the character is in the text.
    vim.schedule(function()
      return api.nvim_get_current_buf() == buffer and request(clients, context)
    end)
  end
end

---Puts the item's whole text in place of the word that stood for it.
---@param item table
---@param word string
local function insert_in_full(item, word)
  local text = items.new_text(item) or item.label
  if not items.is_snippet(item) and not text:find('\n') then
    return
  end
  local row, column = unpack(api.nvim_win_get_cursor(0))
  local start = math.max(0, column - #word)
  api.nvim_buf_set_text(0, row - 1, start, row - 1, column, {})
  api.nvim_win_set_cursor(0, { row, start })
  vim.snippet.expand(items.is_snippet(item) and text or (text:gsub('[\\$}]', '\\%0')))
end

---@param buffer integer
local function on_done(buffer)
  local completed, is_accepted = vim.v.completed_item, vim.v.event.reason == 'accept'
  local own = type(completed.user_data) == 'table' and vim.tbl_get(completed.user_data, 'nvim', 'lsp')
  local client = is_accepted and own and vim.lsp.get_client_by_id(own.client_id)
  attempt = attempt and not attempt.start and attempt or nil
  if not client then
    return
  end
  local item = own.completion_item
  local function finish(whole)
    vim.lsp.util.apply_text_edits(whole.additionalTextEdits or {}, buffer, client.offset_encoding)
    return whole.command and client:exec_cmd(whole.command, { bufnr = buffer })
  end
  local needs_resolving = not next(item.additionalTextEdits or {}) and client:supports_method('completionItem/resolve')
  if not needs_resolving then
    -- First, while their positions hold.
    vim.lsp.util.apply_text_edits(item.additionalTextEdits or {}, buffer, client.offset_encoding)
  end
  insert_in_full(item, completed.word or '')
  if not needs_resolving then
    return finish({ command = item.command })
  end
  local row = vim.fn.line('.')
  client:request('completionItem/resolve', item, function(_, resolved)
    if api.nvim_get_current_buf() == buffer and vim.fn.line('.') >= row then
      finish(vim.tbl_extend('keep', resolved or {}, item))
    end
  end, buffer)
end

---@param buffer integer
local function listen(buffer)
  local group = api.nvim_create_augroup('nvim.lsp.completion_' .. buffer, {})
  for event, callback in pairs({
    CompleteDone = function()
      on_done(buffer)
    end,
    InsertCharPre = function()
      on_character(buffer)
    end,
    InsertLeave = abandon,
    LspDetach = function(detached)
      M.enable(false, detached.data.client_id, buffer)
    end,
  }) do
    api.nvim_create_autocmd(event, { group = group, buffer = buffer, callback = callback })
  end
end

---@param enable boolean
---@param id integer of a client
---@param buffer integer
---@param opts { autotrigger: boolean?, convert: (fun(item: table): table)? }?
function M.enable(enable, id, buffer, opts)
  buffer = position.buffer(buffer)
  if enable and not enabled[buffer] then
    enabled[buffer] = {}
    listen(buffer)
  end
  if enabled[buffer] then
    enabled[buffer][id] = enable and (opts or {}) or nil
    if not next(enabled[buffer]) then
      enabled[buffer] = nil
      api.nvim_del_augroup_by_name('nvim.lsp.completion_' .. buffer)
    end
  end
end

---@param opts { ctx: table? }?
function M.get(opts)
  request(enabled_clients(api.nvim_get_current_buf()), opts and opts.ctx or { triggerKind = TriggerKind.Invoked })
end

---@param findstart integer
---@return integer|table
function M._omnifunc(findstart)
  local clients = vim.lsp.get_clients({ bufnr = 0, method = METHOD })
  if findstart ~= 1 then
    return {}
  elseif #clients == 0 then
    return NOT_FOUND
  end
  request(clients, { triggerKind = TriggerKind.Invoked })
  return FOUND_LATER
end

return M
