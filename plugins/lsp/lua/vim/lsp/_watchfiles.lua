-- Telling a server of changes to the files that it has asked about.
local protocol = require('vim.lsp.protocol')
local watch = require('vim._watch')

local M = { _watchfunc = watch.watchdirs }

local METHOD = 'workspace/didChangeWatchedFiles'
local GATHER_MS = 100
local ALL_KINDS = 7

M._poll_exclude_pattern = vim.glob.to_lpeg('**/{.git/objects,.git/subtree-cache,.hg/store,node_modules/*}/**')

---@type table<integer, table<string, function[]>> what stops each watch, by client and registration
local stoppers = {}
---@type table<integer, { changes: table[], last: table<string, integer> }> by client
local unsent = {}

---@param client vim.lsp.Client
---@param path string
---@param kind integer a FileChangeType
local function report(client, path, kind)
  local batch, uri = unsent[client.id], vim.uri_from_fname(path)
  if not batch then
    batch = { changes = {}, last = {} }
    unsent[client.id] = batch
    vim.defer_fn(function()
      unsent[client.id] = nil
      client:notify(METHOD, { changes = batch.changes })
    end, GATHER_MS)
  end
  if batch.last[uri] ~= kind then
    batch.last[uri] = kind
    table.insert(batch.changes, { uri = uri, type = kind })
  end
end

---@param client vim.lsp.Client
---@param watchers { globPattern: string|table, kind: integer? }[]
---@return table<string, { glob: table, kinds: integer }[]> by folder
local function by_folder(client, watchers)
  local folders = {}
  local function add(uri, pattern, kinds)
    local folder = vim.uri_to_fname(uri)
    folders[folder] = folders[folder] or {}
    table.insert(folders[folder], { glob = vim.glob.to_lpeg(pattern), kinds = kinds or ALL_KINDS })
  end
  for _, watcher in ipairs(watchers) do
    local pattern = watcher.globPattern
    if type(pattern) == 'table' then
      add(type(pattern.baseUri) == 'table' and pattern.baseUri.uri or pattern.baseUri, pattern.pattern, watcher.kind)
    else
      for _, folder in ipairs(client.workspace_folders or {}) do
        add(folder.uri, pattern, watcher.kind)
      end
    end
  end
  return folders
end

---@param registration lsp.Registration
---@param id integer of a client
function M.register(registration, id)
  local client = vim.lsp.get_client_by_id(id)
  if not client or not client.dynamic_capabilities:supports_registration(METHOD) then
    return
  end
  M.unregister(registration, id)
  local own = {}
  stoppers[id] = stoppers[id] or {}
  stoppers[id][registration.id] = own
  for folder, filters in pairs(by_folder(client, registration.registerOptions.watchers)) do
    local opts = { uvflags = { recursive = true }, exclude_pattern = M._poll_exclude_pattern }
    own[#own + 1] = M._watchfunc(folder, opts, function(path, kind)
      local relative = vim.startswith(path, folder .. '/') and path:sub(#folder + 2) or path
      local flag = protocol.WatchKind[protocol.FileChangeType[kind]:sub(1, -2)]
      for _, filter in ipairs(filters) do
        if bit.band(filter.kinds, flag) ~= 0 and (filter.glob:match(path) or filter.glob:match(relative)) then
          return report(client, path, kind)
        end
      end
    end)
  end
end

---@param registration { id: string }
---@param id integer of a client
function M.unregister(registration, id)
  local own = stoppers[id] or {}
  for _, stop in ipairs(own[registration.id] or {}) do
    stop()
  end
  own[registration.id] = nil
end

---@param id integer of a client
function M.cancel(id)
  for registration in pairs(stoppers[id] or {}) do
    M.unregister({ id = registration }, id)
  end
  stoppers[id] = nil
end

return M
