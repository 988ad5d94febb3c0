-- For parts of Neovim that tenon lacks: their functions can be named, and say so when they are called.

---@param module table
---@param prefix string the module's name
---@param reason string
---@param names string the functions to add, between blanks
---@return table module
return function(module, prefix, reason, names)
  for name in names:gmatch('%S+') do
    module[name] = function()
      error(('%s.%s: %s'):format(prefix, name, reason), 2)
    end
  end
  return module
end
