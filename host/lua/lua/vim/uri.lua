-- File names and buffers as URIs.
local M = {}

local SCHEME = '^%a[%w+.-]*:'
local needs_escape = {
  rfc2396 = "[^%w_.!~*'()-]",
  rfc2732 = "[^%w_.!~*'()%[%]-]",
  rfc3986 = "[^%w._~!$&'()*+,;=:@/-]",
}

---@param text string
---@param rfc ('rfc2396'|'rfc2732'|'rfc3986')?
---@return string
function M.uri_encode(text, rfc)
  return (text:gsub(needs_escape[rfc or 'rfc3986'], function(char)
    return ('%%%02x'):format(char:byte())
  end))
end

---@param text string
---@return string
function M.uri_decode(text)
  return (text:gsub('%%(%x%x)', vim.text.hexdecode))
end

---@param path string
---@return string
function M.uri_from_fname(path)
  return 'file://' .. M.uri_encode(path)
end

---@param buffer integer
---@return string
function M.uri_from_bufnr(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  return name:find(SCHEME) and name or M.uri_from_fname(name)
end

---@param uri string
---@return string # other schemes than `file` are returned as they are
function M.uri_to_fname(uri)
  assert(uri:find(SCHEME), 'URI must contain a scheme: ' .. uri)
  local path = uri:match('^file:/*([^#]*)')
  return path and '/' .. M.uri_decode(path) or uri
end

---@param uri string
---@return integer
function M.uri_to_bufnr(uri)
  return vim.fn.bufadd(M.uri_to_fname(uri))
end

return M
