-- The capabilities that a server registers after its start.
local position = require('vim.lsp._position')

---@alias lsp.Registration { id: string, method: string, registerOptions: table? }

---@class vim.lsp.DynamicCapabilities
---@field capabilities table<string, lsp.Registration[]> by method
---@field client_id integer
---@field private client vim.lsp.Client
local Registrations = {}
Registrations.__index = Registrations

---@param client vim.lsp.Client
---@return vim.lsp.DynamicCapabilities
function Registrations.new(client)
  -- In the metatable, so that printing a client does not go in a circle.
  local methods = setmetatable({ client = client }, Registrations)
  return setmetatable({ capabilities = client.registrations, client_id = client.id }, { __index = methods })
end

---@param method string
---@return boolean # whether the client offered it
function Registrations:supports_registration(method)
  local group, feature = method:match('^([^/]+)/([^/]+)')
  return vim.tbl_get(self.client.capabilities, group or method, feature or '', 'dynamicRegistration') == true
end

---@param registrations { id: string, method: string }[]
function Registrations:unregister(registrations)
  for _, gone in ipairs(registrations) do
    self.capabilities[gone.method] = vim.tbl_filter(function(known)
      return known.id ~= gone.id
    end, self.capabilities[gone.method] or {})
  end
end

---@param registrations lsp.Registration[]
function Registrations:register(registrations)
  self:unregister(registrations)
  for _, registration in ipairs(registrations) do
    table.insert(self.capabilities[registration.method], registration)
  end
end

---@param filter string|{ language: string?, scheme: string?, pattern: string? }
---@param buffer integer
---@return boolean
function Registrations:selects(filter, buffer)
  filter = type(filter) == 'string' and { language = filter } or filter
  local uri = vim.uri_from_bufnr(buffer)
  return (not filter.language or filter.language == self.client:_language_of(buffer))
    and (not filter.scheme or vim.startswith(uri, filter.scheme .. ':'))
    and (type(filter.pattern) ~= 'string' or vim.glob.to_lpeg(filter.pattern):match(vim.uri_to_fname(uri)) ~= nil)
end

---@param method string
---@param opts { bufnr: integer? }?
---@return lsp.Registration?
function Registrations:get(method, opts)
  for _, registration in ipairs(self.capabilities[method] or {}) do
    local selector = vim.tbl_get(registration, 'registerOptions', 'documentSelector')
    local buffer = position.buffer(opts and opts.bufnr)
    if not selector or vim.iter(selector):any(function(filter)
      return self:selects(filter, buffer)
    end) then
      return registration
    end
  end
end

---@param method string
---@param opts { bufnr: integer? }?
---@return boolean
function Registrations:supports(method, opts)
  return self:get(method, opts) ~= nil
end

return Registrations
