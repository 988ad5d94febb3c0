-- vim.json: JSON that keeps null, empty objects and empty arrays apart.
local formats = require('vim._formats')
local M = {}

---@param value any
---@param opts { escape_slash: boolean? }?
---@return string
function M.encode(value, opts)
  return formats.json_encode(value, opts and opts.escape_slash and true)
end

---@param text string
---@param opts { luanil: { object: boolean?, array: boolean? }? }?
---@return any
function M.decode(text, opts)
  local luanil = opts and opts.luanil or {}
  return formats.json_decode(text, luanil.object and true, luanil.array and true)
end

return M
