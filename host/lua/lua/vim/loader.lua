-- vim.loader: finding modules. Bytecode is always kept, and never stale, so there is nothing to enable or reset.
local M = { enabled = false }

function M.enable() end
M.disable, M.reset = M.enable, M.enable

---@class vim.loader.Module
---@field modname string
---@field modpath string
---@field stat table?

---The modules directly in a `lua` folder.
---@param folder string
---@return vim.loader.Module[]
local function top_modules(folder)
  return vim.iter(vim.fs.dir(folder)):map(function(name, kind)
    local modname = name:match('(.*)%.lua$') or (kind ~= 'file' and name or nil)
    return modname and { modname = modname, modpath = folder .. '/' .. name }
  end):totable()
end

---@param name string a module, or `*` for all at the top level
---@param opts { all: boolean?, patterns: string[]?, paths: string[]?, rtp: boolean? }?
---@return vim.loader.Module[]
function M.find(name, opts)
  opts = opts or {}
  local folders, found = opts.rtp == false and {} or vim.api.nvim_get_runtime_file('lua', true), {}
  for _, root in ipairs(opts.paths or {}) do
    folders[#folders + 1] = root .. '/lua'
  end
  for _, folder in ipairs(folders) do
    vim.list_extend(found, name == '*' and top_modules(folder) or {})
    for _, ending in ipairs(opts.patterns or { '/init.lua', '.lua' }) do
      local path = folder .. '/' .. name:gsub('%.', '/') .. ending
      local stat = vim.uv.fs_stat(path)
      found[#found + 1] = stat and { modname = name:gsub('/', '.'), modpath = path, stat = stat }
    end
  end
  return opts.all and found or { found[1] }
end

return M
