-- Stands in for the few C symbols of Neovim that well-known plugins reach through `ffi.C`.
local ffi = package.loaded.ffi or package.preload.ffi()
package.loaded.ffi = ffi
local api, symbols, declare = vim.api, ffi.C, ffi.cdef

---@type table<string, fun(): any> how to read each symbol
local stand_ins = {
  search_match_lines = function()
    return api.nvim__last_match()[1]
  end,
  search_match_endcol = function()
    return api.nvim__last_match()[2]
  end,
  -- No script runs here while mappings are off.
  no_mapping = function()
    return 0
  end,
  CancelRedo = function()
    return api.nvim__cancel_redo
  end,
}

local with_stand_ins = setmetatable({}, {
  __index = function(_, name)
    if stand_ins[name] then
      return stand_ins[name]()
    end
    return symbols[name]
  end,
  -- Plugins write them to put back what their own searches changed, and nothing here depends on that.
  __newindex = function(_, name, value)
    if not stand_ins[name] then
      symbols[name] = value
    end
  end,
})

---The real `ffi.C` is faster, so it stays until one of those symbols is declared.
---@param declarations string
function ffi.cdef(declarations, ...)
  for name in tostring(declarations):gmatch('[%w_]+') do
    if stand_ins[name] then
      ffi.C = with_stand_ins
    end
  end
  return declare(declarations, ...)
end
