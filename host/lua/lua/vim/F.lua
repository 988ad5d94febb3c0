-- Small helpers for functions and their results.
local M = {}

---@return any # the first argument that is not nil
function M.if_nil(...)
  for index = 1, select('#', ...) do
    local value = select(index, ...)
    if value ~= nil then
      return value
    end
  end
  return nil
end

---@param ok boolean
---@return any ...
function M.ok_or_nil(ok, ...)
  if ok then
    return ...
  end
end

---Calls a function, and returns nothing if it fails.
---@param fn function
---@return any ...
function M.npcall(fn, ...)
  return M.ok_or_nil(pcall(fn, ...))
end

---@param fn function
---@return function
function M.nil_wrap(fn)
  return function(...)
    return M.npcall(fn, ...)
  end
end

---@return { n: integer }
function M.pack_len(...)
  return { n = select('#', ...), ... }
end

---@param packed { n: integer }
---@return any ...
function M.unpack_len(packed)
  return unpack(packed, 1, packed.n)
end

return M
