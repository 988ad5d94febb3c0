-- The base protocol: each message is a header with its length, an empty line, and that many bytes.
local buffer = require('string.buffer')

local M = {}

local END_OF_HEADER = '\r\n\r\n'
local MAX_HEADER_BYTES = 64 * 1024
local QUOTED_BYTES = 60

---@param body string
---@return string
function M.wrap(body)
  return 'Content-Length: ' .. #body .. END_OF_HEADER .. body
end

---Makes a function to feed with a stream's bytes. It gives a complaint once the stream cannot be followed.
---@param on_body fun(body: string)
---@return fun(chunk: string): string?
function M.reader(on_body)
  local unread = buffer.new()
  ---@type integer? of the body that is awaited
  local length
  return function(chunk)
    unread:put(chunk)
    while #unread >= (length or 1) do
      if length then
        local body = unread:get(length)
        length = nil
        on_body(body)
      else
        local text = unread:tostring()
        local _, last = text:find(END_OF_HEADER, 1, true)
        -- A server may print a banner first, so the field need not start a line.
        length = last and tonumber(text:sub(1, last):lower():match('content%-length:[ \t]*(%d+)'))
        if not length then
          local is_hopeless = last or #text > MAX_HEADER_BYTES
          return is_hopeless and 'no Content-Length in ' .. vim.inspect(text:sub(1, QUOTED_BYTES)) or nil
        end
        unread:skip(last)
      end
    end
  end
end

return M
