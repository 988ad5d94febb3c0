-- vim.mpack: MessagePack.
local formats = require('vim._formats')
local M = { NIL = vim.NIL, encode = formats.mpack_encode }

---@param bytes string
---@return any
function M.decode(bytes)
  local value, left = formats.mpack_decode(bytes)
  if left > 0 then
    error('trailing data in msgpack string', 0)
  end
  return value
end

---@return fun(value: any): string
function M.Packer()
  return M.encode
end

---The function gives the value that starts at `start` and the place after it. It keeps an unfinished one for later.
---@return fun(bytes: string, start: integer?): any, integer
function M.Unpacker()
  local unfinished = ''
  return function(bytes, start)
    local whole, skipped = bytes, (start or 1) - 1
    if unfinished ~= '' then
      whole, skipped, unfinished = unfinished .. bytes:sub(skipped + 1), 0, ''
    end
    local ok, value, left = pcall(formats.mpack_decode, whole, skipped)
    if ok then
      return value, #bytes - left + 1
    elseif not value:find('^incomplete') then
      error(value, 0)
    end
    unfinished = whole:sub(skipped + 1)
    return nil, #bytes + 1
  end
end

return M
