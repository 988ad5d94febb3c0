-- Attaching a client to a buffer, with the options and the mapping that come with it, and detaching it.
local api = vim.api
local document = require('vim.lsp._document')

local M = {}

local DEFAULTS = {
  formatexpr = { method = 'textDocument/rangeFormatting', value = 'v:lua.vim.lsp.formatexpr()' },
  omnifunc = { method = 'textDocument/completion', value = 'v:lua.vim.lsp.omnifunc' },
  tagfunc = { method = 'textDocument/definition', value = 'v:lua.vim.lsp.tagfunc' },
}
local HOVER = 'vim.lsp.buf.hover()'

---@param buffer integer
---@param option string
---@return boolean # whether the user has left it to the editor's own filetype support
local function is_unclaimed(buffer, option)
  local info = api.nvim_get_option_info2(option, { buf = buffer })
  local value = vim.bo[buffer][option]
  if value == '' or value == info.default then
    return true
  end
  local script = (info.last_set_sid or 0) > 0 and vim.fn.getscriptinfo({ sid = info.last_set_sid })[1]
  local homes = { vim.env.VIMRUNTIME, vim.fs.dirname(vim.fs.dirname(vim.fn.plugin_info('lsp').path or '')) }
  return script
      and vim.iter(homes):any(function(home)
        return #home > 1 and vim.startswith(vim.fs.normalize(script.name), home .. '/')
      end)
    or false
end

---@param buffer integer
---@return table
local function mapping_of_k(buffer)
  return api.nvim_buf_call(buffer, function()
    return vim.fn.maparg('K', 'n', false, true)
  end)
end

---@param client vim.lsp.Client
---@param buffer integer
function M.set_defaults(client, buffer)
  for option, default in pairs(DEFAULTS) do
    if client:supports_method(default.method, buffer) and is_unclaimed(buffer, option) then
      vim.bo[buffer][option] = default.value
    end
  end
  local can_hover = client:supports_method('textDocument/hover', buffer)
  if can_hover and is_unclaimed(buffer, 'keywordprg') and not next(mapping_of_k(buffer)) then
    vim.keymap.set('n', 'K', function()
      vim.lsp.buf.hover()
    end, { buffer = buffer, desc = HOVER })
  end
  if client:supports_method('textDocument/diagnostic', buffer) then
    vim.lsp.diagnostic._enable(buffer)
  end
end

---@param buffer integer
local function clear_defaults(buffer)
  for option, default in pairs(DEFAULTS) do
    if vim.bo[buffer][option] == default.value then
      vim.bo[buffer][option] = ''
    end
  end
  if mapping_of_k(buffer).desc == HOVER and mapping_of_k(buffer).buffer == 1 then
    vim.keymap.del('n', 'K', { buffer = buffer })
  end
end

---@param event string
---@param client vim.lsp.Client
---@param buffer integer
local function announce(event, client, buffer)
  client:_attempt(
    api.nvim_exec_autocmds,
    event,
    { buffer = buffer, modeline = false, data = { client_id = client.id } }
  )
end

---Finishes an attachment, once the server has answered `initialize`.
---@param client vim.lsp.Client
---@param buffer integer
function M.activate(client, buffer)
  if not api.nvim_buf_is_loaded(buffer) or not document.open(buffer, client) then
    return
  end
  M.set_defaults(client, buffer)
  announce('LspAttach', client, buffer)
  client:_call_hooks('on_attach', client, buffer)
  -- Later, so that those hooks can still take the capability away.
  vim.schedule(function()
    if client.attached_buffers[buffer] and client:supports_method('textDocument/semanticTokens/full', buffer) then
      vim.lsp.semantic_tokens.start(buffer, client.id)
    end
  end)
end

---@param client vim.lsp.Client
---@param buffer integer
function M.detach(client, buffer)
  if api.nvim_buf_is_valid(buffer) then
    announce('LspDetach', client, buffer)
  end
  document.close(buffer, client)
  client.attached_buffers[buffer] = nil
  vim.lsp.diagnostic._clear(client.id, buffer)
  if api.nvim_buf_is_valid(buffer) and #vim.lsp.get_clients({ bufnr = buffer }) == 0 then
    clear_defaults(buffer)
  end
end

---@type table<integer, true> the buffers whose unloading is awaited
local watched = {}

---@param buffer integer
local function watch(buffer)
  watched[buffer] = watched[buffer]
    or api.nvim_buf_attach(buffer, false, {
      on_reload = function() end, -- with this, reading the file again is no unloading
      on_detach = function()
        watched[buffer] = nil
        for _, client in ipairs(vim.lsp.get_clients({ bufnr = buffer, _uninitialized = true })) do
          M.detach(client, buffer)
        end
      end,
    })
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  if client.attached_buffers[buffer] then
    return
  end
  client.attached_buffers[buffer] = true
  watch(buffer)
  if client.initialized then
    client:on_attach(buffer)
  end
end

return M
