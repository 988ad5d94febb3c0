-- 'tagfunc': tags from the definition at the cursor, or from the workspace's symbols.
local locations = require('vim.lsp._locations')
local position = require('vim.lsp._position')

local M = {}

---@param name string
---@param location table
---@param encoding vim.Encoding
---@return table
local function tag(name, location, encoding)
  local uri, range = locations.parts(location)
  local start = range and range.start or { line = 0, character = 0 }
  local column = position.column(vim.uri_to_bufnr(uri), start, encoding)
  local search = ('/\\%%%dl\\%%%dc/'):format(start.line + 1, column + 1)
  return { name = name, filename = vim.uri_to_fname(uri), cmd = search }
end

---@param pattern string
---@param flags string as for 'tagfunc'
---@return table[]|vim.NIL # null has the tags files read
function M.find(pattern, flags)
  local is_at_cursor = flags:find('c') ~= nil
  local method = is_at_cursor and 'textDocument/definition' or 'workspace/symbol'
  if flags:find('[ir]') or #vim.lsp.get_clients({ bufnr = 0, method = method }) == 0 then
    return vim.NIL
  end
  local params, tags = is_at_cursor and require('vim.lsp._ask').at_cursor() or { query = pattern }, {}
  for id, reply in vim.spairs(vim.lsp.buf_request_sync(0, method, params) or {}) do
    local client, found = vim.lsp.get_client_by_id(id), reply.result or {}
    for _, each in ipairs(client and (vim.islist(found) and found or { found }) or {}) do
      tags[#tags + 1] = tag(each.name or pattern, each.location or each, client.offset_encoding)
      tags[#tags].kind = each.kind and (vim.lsp.protocol.SymbolKind[each.kind] or 'Unknown')
    end
  end
  return #tags > 0 and tags or vim.NIL
end

return M
