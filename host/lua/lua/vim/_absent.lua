-- For parts of Neovim that tenon lacks: their functions can be named, and say so when they are called.

---@param module table
---@param name string
---@param reason string
---@return table module
return function(module, name, reason)
  return setmetatable(module, {
    __index = function(_, key)
      return function()
        error(('%s.%s: %s'):format(name, key, reason), 2)
      end
    end,
  })
end
