-- vim.lsp.buf: what a user asks of the current buffer's servers.
local M = {}

for module, names in pairs({
  _explain = 'hover signature_help',
  _format = 'format',
  _navigate = [[declaration definition document_symbol implementation incoming_calls outgoing_calls references
    type_definition typehierarchy workspace_symbol]],
  _refactor = 'code_action rename',
}) do
  for name in names:gmatch('%S+') do
    M[name] = function(...)
      require('vim.lsp.' .. module)[name](...)
    end
  end
end

function M.document_highlight()
  vim.lsp.buf_request(0, 'textDocument/documentHighlight', require('vim.lsp._ask').at_cursor())
end

function M.clear_references()
  vim.lsp.util.buf_clear_references()
end

---@return string[]
function M.list_workspace_folders()
  local names = {}
  for _, client in ipairs(vim.lsp.get_clients({ bufnr = 0 })) do
    for _, folder in ipairs(client.workspace_folders or {}) do
      names[#names + 1] = folder.name
    end
  end
  return names
end

---@param path string?
---@param adds boolean
local function change_folders(path, adds)
  path = path or vim.F.npcall(vim.fn.input, 'Workspace Folder: ', vim.fn.expand('%:p:h'), 'dir') or ''
  if path == '' then
    return
  elseif adds and vim.fn.isdirectory(path) == 0 then
    return vim.notify(path .. ' is not a valid directory', vim.log.levels.WARN)
  end
  local folder = vim.lsp.client._folders(vim.fs.abspath(path))[1]
  for _, client in ipairs(vim.lsp.get_clients({ bufnr = 0 })) do
    local before = client.workspace_folders or {}
    local after = vim.tbl_filter(function(known)
      return known.uri ~= folder.uri
    end, before)
    after[#after + 1] = adds and folder or nil
    if #after ~= #before then
      client.workspace_folders = after
      local params = vim.lsp.util.make_workspace_params(adds and { folder } or {}, adds and {} or { folder })
      client:notify('workspace/didChangeWorkspaceFolders', params)
    end
  end
end

---@param path string?
function M.add_workspace_folder(path)
  change_folders(path, true)
end

---@param path string?
function M.remove_workspace_folder(path)
  change_folders(path, false)
end

-- Deprecated, and still called by plugins.

---@param context table?
function M.completion(context)
  vim.lsp.buf_request(0, 'textDocument/completion', require('vim.lsp._ask').at_cursor({ context = context }))
end

---@param command { command: string, arguments: any[]? }
function M.execute_command(command)
  vim.lsp.buf_request(0, 'workspace/executeCommand', { command = command.command, arguments = command.arguments })
end

return M
