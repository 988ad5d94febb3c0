-- vim.base64.
local host = require('vim._host')

---@param convert fun(text: string): string
---@return fun(text: string): string
local function for_one_string(convert)
  return function(...)
    if select('#', ...) == 0 then
      error('Expected 1 argument', 2)
    end
    vim.validate('str', (...), 'string')
    return convert((...))
  end
end

return { encode = for_one_string(host.base64_encode), decode = for_one_string(host.base64_decode) }
