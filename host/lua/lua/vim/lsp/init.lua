-- vim.lsp: tenon has no language server client, and this module reports as much.
local absent = require('vim._absent')
local REASON = 'tenon has no language server client'

---@return table[]
local function no_clients()
  return {}
end

return absent({
  protocol = require('vim.lsp.protocol'),
  buf = absent({ list_workspace_folders = no_clients }, 'vim.lsp.buf', REASON),
  util = absent({}, 'vim.lsp.util', REASON),
  handlers = {},
  commands = {},
  get_clients = no_clients,
  get_active_clients = no_clients,
  buf_get_clients = no_clients,
  get_client_by_id = function() end,
  buf_is_attached = function()
    return false
  end,
  status = function()
    return ''
  end,
}, 'vim.lsp', REASON)
