-- vim.loader: finding modules. tenon keeps no cache of them, so there is nothing to enable or reset.
local M = { enabled = false }

function M.enable() end
M.disable, M.reset = M.enable, M.enable

---@param name string
---@param opts { all: boolean?, patterns: string[]? }?
---@return { modname: string, modpath: string }[]
function M.find(name, opts)
  opts = opts or {}
  local found = {}
  for _, ending in ipairs(opts.patterns or { '/init.lua', '.lua' }) do
    for _, path in ipairs(vim.api.nvim_get_runtime_file('lua/' .. name:gsub('%.', '/') .. ending, true)) do
      found[#found + 1] = { modname = name, modpath = path }
    end
  end
  return opts.all and found or { found[1] }
end

return M
