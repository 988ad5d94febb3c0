-- Keeping what servers say about a whole buffer up to date: hints, tokens, folds and pulled diagnostics.
local api = vim.api
local versions = require('vim.lsp._document').versions

---@class (private) vim.lsp.Feature
---@field name string
---@field method string that a server must support
---@field request fun(subscription: vim.lsp.Subscription, client: vim.lsp.Client): string, table a method, parameters
---@field receive fun(subscription: vim.lsp.Subscription, client: vim.lsp.Client, err: any, result: any, context: table)
---@field drop fun(subscription: vim.lsp.Subscription, id: integer)? takes away what a client has brought
---@field paint fun(subscription: vim.lsp.Subscription, id: integer, first: integer, last: integer)? before a draw
---@field asks_on string[] the notifications, or `LspAttach`, after which a server is asked

---@class (private) vim.lsp.Subscription one feature in one buffer
---@field feature vim.lsp.Feature
---@field buffer integer
---@field results table<integer, table> what the feature keeps, by client
---@field asked table<integer, { id: integer? }> the request that is awaited, by client
---@field private group integer
local Subscription = {}
Subscription.__index = Subscription

---Asks a client, in place of any request that it has not answered yet.
---@param client vim.lsp.Client
function Subscription:ask(client)
  self:cancel(client)
  local method, params = self.feature.request(self, client)
  local asked = {}
  params.textDocument = { uri = vim.uri_from_bufnr(self.buffer) }
  self.asked[client.id] = asked
  asked.id = select(
    2,
    client:request(method, params, function(err, result, context)
      if self.asked[client.id] == asked then
        self.asked[client.id] = nil
        -- Its positions are wrong after a change, which brings a new request.
        if api.nvim_buf_is_loaded(self.buffer) and context.version == versions[self.buffer] then
          self.feature.receive(self, client, err, result, context)
        end
      end
    end, self.buffer)
  )
end

---@param client vim.lsp.Client
function Subscription:cancel(client)
  local asked = self.asked[client.id]
  self.asked[client.id] = nil
  if asked and client.requests[asked.id or false] and not client:is_stopped() then
    client:cancel_request(asked.id)
  end
end

---@param id integer? of one client, and otherwise all are asked
function Subscription:refresh(id)
  for _, client in ipairs(vim.lsp.get_clients({ id = id, bufnr = self.buffer, method = self.feature.method })) do
    self:ask(client)
  end
end

---@param id integer
function Subscription:drop(id)
  self.asked[id], self.results[id] = nil, nil
  if self.feature.drop then
    self.feature.drop(self, id)
  end
end

---Keeps a result that is drawn as its rows come into view.
---@param id integer
---@param result table
function Subscription:show(id, result)
  result.version, self.results[id] = versions[self.buffer], result
  api.nvim__redraw({ buf = self.buffer, valid = true, flush = false })
end

---@param event { event: string, data: table }
function Subscription:on_event(event)
  local id, method = event.data.client_id, event.data.method
  if event.event == 'LspDetach' then
    self:drop(id)
  elseif vim.list_contains(self.feature.asks_on, method or event.event) then
    self:refresh(id)
  end
end

---@class (private) vim.lsp.Subscriptions
---@field feature vim.lsp.Feature
---@field by_buffer table<integer, vim.lsp.Subscription>
local Subscriptions = {}
Subscriptions.__index = Subscriptions

---@param buffer integer a loaded one
---@return vim.lsp.Subscription
function Subscriptions:start(buffer)
  if self.by_buffer[buffer] then
    return self.by_buffer[buffer]
  end
  local group = api.nvim_create_augroup(('tenon.lsp.%s.%d'):format(self.feature.name, buffer), {})
  local fields = { feature = self.feature, buffer = buffer, results = {}, asked = {}, group = group }
  local subscription = setmetatable(fields, Subscription)
  self.by_buffer[buffer] = subscription
  api.nvim_create_autocmd({ 'LspAttach', 'LspDetach', 'LspNotify' }, {
    group = group,
    buffer = buffer,
    callback = function(event)
      subscription:on_event(event)
    end,
  })
  api.nvim_buf_attach(buffer, false, {
    on_reload = function() end,
    on_detach = function()
      if self.by_buffer[buffer] == subscription then
        self:stop(buffer)
      end
    end,
  })
  return subscription
end

---@param buffer integer
function Subscriptions:stop(buffer)
  local subscription = self.by_buffer[buffer]
  if subscription then
    self.by_buffer[buffer], subscription.asked = nil, {}
    api.nvim_del_augroup_by_id(subscription.group)
    for _, id in ipairs(vim.tbl_keys(subscription.results)) do
      subscription:drop(id)
    end
  end
end

---@param feature vim.lsp.Feature
---@return vim.lsp.Subscriptions
return function(feature)
  local self = setmetatable({ feature = feature, by_buffer = {} }, Subscriptions)
  if feature.paint then
    api.nvim_set_decoration_provider(api.nvim_create_namespace('nvim.lsp.' .. feature.name), {
      on_win = function(_, _, buffer, first, last)
        local subscription = self.by_buffer[buffer]
        for id, result in pairs(subscription and subscription.results or {}) do
          if result.version == versions[buffer] then
            feature.paint(subscription, id, first, last)
          end
        end
        return false
      end,
    })
  end
  return self
end
