-- The native module, with the methods of nodes that are simpler in Lua.

---@class TSTree: userdata
---@class TSNode: userdata
---@class TSQuery: userdata

-- By its path, since a plugin manager may have taken this folder off 'runtimepath'.
local home = debug.getinfo(1, 'S').source:match('^@(.*)/lua/vim/treesitter/')
local native = assert(package.loadlib(home .. '/lua/tenon_highlight.so', 'luaopen_tenon_highlight'))()

local Node = debug.getregistry().TSNode

---@return fun(): TSNode?, string? # each child and its field
function Node:iter_children()
  local index, children, fields = 0, self:_children()
  return function()
    index = index + 1
    return children[index], fields[index]
  end
end

---@return TSNode
function Node:root()
  return self:tree():root()
end

---The files of that name on 'runtimepath', and last the bundled one.
---@param name string may have wildcards
---@return string[]
function native.runtime_files(name)
  local found = vim.tbl_filter(function(path)
    return not vim.startswith(path, home .. '/')
  end, vim.api.nvim_get_runtime_file(name, true))
  if name:find('*', 1, true) then
    return vim.list_extend(found, vim.fn.globpath(vim.fn.escape(home, ',*?[\\'), name, true, true))
  end
  found[#found + 1] = vim.uv.fs_stat(home .. '/' .. name) and home .. '/' .. name or nil
  return found
end

---@param path string
---@return boolean
function native.is_bundled(path)
  return vim.startswith(path, home .. '/')
end

local LONGEST_PAUSE_MS, WAIT_SLICE_US = 20, 1e6

---@param job userdata
---@return any ... its result
function native.wait_for(job)
  local result, second, third = job:result(WAIT_SLICE_US)
  while result == nil do
    result, second, third = job:result(WAIT_SLICE_US)
  end
  return result, second, third
end

---Calls `step` from the event loop until it returns true. The longer that takes, the less often.
---@param step fun(): boolean?, number? it may say how many milliseconds to wait
function native.keep_trying(step)
  local start = vim.uv.now()
  local function try()
    local is_done, pause = step()
    start = pause and vim.uv.now() + pause or start
    if not is_done then
      vim.defer_fn(try, pause or math.min(LONGEST_PAUSE_MS, 1 + math.floor((vim.uv.now() - start) / 8)))
    end
  end
  vim.schedule(try)
end

return native
