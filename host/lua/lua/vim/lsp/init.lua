-- vim.lsp: tenon has no language server client, and this module reports as much.
local absent = require('vim._absent')
local REASON = 'tenon has no language server client'

---@return table[]
local function none()
  return {}
end

---@param value any
---@return function
local function always(value)
  return function()
    return value
  end
end

local M = {
  protocol = require('vim.lsp.protocol'),
  handlers = {},
  commands = {},
  get_clients = none,
  get_active_clients = none,
  buf_get_clients = none,
  get_buffers_by_client_id = none,
  get_client_by_id = always(nil),
  buf_is_attached = always(false),
  is_enabled = always(false),
  status = always(''),
}

-- An init file that sets servers up runs to its end, with one warning.
M.config = setmetatable({}, {
  __call = function(configs, name, config)
    configs[name] = vim.tbl_deep_extend('force', configs[name] or {}, config)
  end,
})

function M.enable()
  vim.notify_once(REASON, vim.log.levels.WARN)
end

M.buf = absent({ list_workspace_folders = none }, 'vim.lsp.buf', REASON, [[add_workspace_folder clear_references
  code_action declaration definition document_highlight document_symbol format hover implementation incoming_calls
  outgoing_calls references remove_workspace_folder rename signature_help type_definition workspace_symbol]])

M.util = absent(require('vim.lsp.util'), 'vim.lsp.util', REASON, [[apply_workspace_edit locations_to_items
  make_range_params open_floating_preview show_document symbols_to_items]])

return absent(M, 'vim.lsp', REASON, [[buf_attach_client buf_detach_client buf_notify buf_request buf_request_all
  buf_request_sync start start_client stop_client with]])
