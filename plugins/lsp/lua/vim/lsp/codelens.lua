-- vim.lsp.codelens: commands that a server offers at the end of lines.
local api = vim.api
local position = require('vim.lsp._position')

local M = {}

local METHOD = 'textDocument/codeLens'

---@type table<integer, table<integer, table[]>> by buffer and client
local stored = {}
---@type table<string, integer> the last request, by buffer and client
local awaited = {}

---@type table<integer, integer> by client
M.__namespaces = setmetatable({}, {
  __index = function(known, id)
    known[id] = api.nvim_create_namespace('nvim.lsp.codelens:' .. id)
    return known[id]
  end,
})

---@param id integer? of a client; by default, all
---@param buffer integer? by default, all
function M.clear(id, buffer)
  for each, by_client in pairs(stored) do
    for its_id in pairs((not buffer or each == position.buffer(buffer)) and by_client or {}) do
      if (id or its_id) == its_id then
        by_client[its_id] = nil
        api.nvim_buf_clear_namespace(each, M.__namespaces[its_id], 0, -1)
      end
    end
  end
end

---@param lenses table[]?
---@param buffer integer
---@param id integer of a client
function M.save(lenses, buffer, id)
  buffer = position.buffer(buffer)
  if not api.nvim_buf_is_loaded(buffer) then
    return
  elseif not stored[buffer] then
    stored[buffer] = {}
    api.nvim_create_autocmd({ 'LspDetach', 'BufUnload' }, {
      group = api.nvim_create_augroup('tenon.lsp.codelens.' .. buffer, {}),
      buffer = buffer,
      callback = function(event)
        M.clear(event.data and event.data.client_id, buffer)
      end,
    })
  end
  stored[buffer][id] = lenses
end

---@param buffer integer?
---@return table[]
function M.get(buffer)
  local all = {}
  for _, lenses in vim.spairs(stored[position.buffer(buffer)] or {}) do
    vim.list_extend(all, lenses)
  end
  return all
end

---@param lenses table[]?
---@param buffer integer
---@param id integer of a client
function M.display(lenses, buffer, id)
  if not api.nvim_buf_is_loaded(buffer) then
    return
  end
  local by_row, sorted = {}, vim.list_slice(lenses or {})
  table.sort(sorted, function(left, right)
    return position.is_before(left.range.start, right.range.start)
  end)
  for _, lens in ipairs(sorted) do
    local chunks = by_row[lens.range.start.line] or {}
    chunks[#chunks + 1] = #chunks > 0 and { ' | ', 'LspCodeLensSeparator' } or nil
    chunks[#chunks + 1] =
      { lens.command and lens.command.title:gsub('%s+', ' ') or 'Unresolved lens ...', 'LspCodeLens' }
    by_row[lens.range.start.line] = chunks
  end
  api.nvim_buf_clear_namespace(buffer, M.__namespaces[id], 0, -1)
  for row, chunks in pairs(by_row) do
    if row < api.nvim_buf_line_count(buffer) then
      api.nvim_buf_set_extmark(buffer, M.__namespaces[id], row, 0, { virt_text = chunks, hl_mode = 'combine' })
    end
  end
end

---@param err lsp.ResponseError?
---@param lenses table[]?
---@param context lsp.HandlerContext
function M.on_codelens(err, lenses, context)
  local buffer, id = context.bufnr, context.client_id
  if err then
    return vim.lsp.log.error('codelens', err)
  end
  M.save(lenses, buffer, id)
  local client, unresolved = vim.lsp.get_client_by_id(id), 1
  local function settle()
    unresolved = unresolved - 1
    if unresolved == 0 and stored[buffer] and stored[buffer][id] == lenses then
      M.display(lenses, buffer, id)
    end
  end
  for _, lens in ipairs(client and client:supports_method('codeLens/resolve', buffer) and lenses or {}) do
    if not lens.command then
      unresolved = unresolved + 1
      client:request('codeLens/resolve', lens, function(_, resolved)
        lens.command = resolved and resolved.command
        settle()
      end, buffer)
    end
  end
  settle()
end

---@param opts { bufnr: integer? }?
function M.refresh(opts)
  for _, buffer in ipairs(opts and opts.bufnr and { position.buffer(opts.bufnr) } or api.nvim_list_bufs()) do
    for _, client in ipairs(vim.lsp.get_clients({ bufnr = buffer, method = METHOD })) do
      local key = buffer .. ':' .. client.id
      if not client.requests[awaited[key] or false] then
        local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
        awaited[key] = select(
          2,
          client:request(METHOD, params, function(...)
            M.on_codelens(...)
          end, buffer)
        )
      end
    end
  end
end

---Runs the lens on the cursor's line, or the one that the user picks.
function M.run()
  local buffer, row, choices = api.nvim_get_current_buf(), vim.fn.line('.') - 1, {}
  for id, lenses in vim.spairs(stored[buffer] or {}) do
    for _, lens in ipairs(lenses) do
      if lens.range.start.line == row and lens.command and lens.command.command ~= '' then
        choices[#choices + 1] = { client = id, lens = lens }
      end
    end
  end
  local function run(choice)
    local client = choice and vim.lsp.get_client_by_id(choice.client)
    return client
      and client:exec_cmd(choice.lens.command, { bufnr = buffer }, function(...)
        client:_handler('workspace/executeCommand')(...)
        M.refresh({ bufnr = buffer })
      end)
  end
  if #choices == 0 then
    vim.notify('No executable codelens found at current line')
  elseif #choices == 1 then
    run(choices[1])
  else
    local function describe(choice)
      return choice.lens.command.title
    end
    vim.ui.select(choices, { prompt = 'Code lenses:', kind = 'codelens', format_item = describe }, run)
  end
end

return M
