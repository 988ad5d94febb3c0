--- `vim.pack`: installs, updates and removes plugins.
local M = {}

---@class pack.Spec
---@field src string
---@field name? string
---@field version? string|table  A branch, tag or commit, or what `vim.version.range()` returns.
---@field data? any

---@class pack.Info
---@field spec pack.Spec
---@field path string
---@field rev string
---@field active boolean
---@field rev_to? string
---@field branches? string[]
---@field tags? string[]

---@param options table?
---@param known string[]
---@return table
local function checked(options, known)
  for key in pairs(options or {}) do
    if not vim.list_contains(known, key) then
      error(("vim.pack: unknown option '%s'"):format(key), 3)
    end
  end
  return options or {}
end

---@param spec string|pack.Spec
---@return string|pack.Spec
local function with_plain_version(spec)
  local range = type(spec) == 'table' and spec.version
  if type(range) ~= 'table' then
    return spec
  end
  local bounds = '>=' .. tostring(range.from)
  if range.to then
    bounds = bounds .. (range.to == range.from and ', <=' or ', <') .. tostring(range.to)
  end
  return vim.tbl_extend('force', spec, { version = bounds, range = { from = range.from, to = range.to } })
end

--- A range loses its metatables on its way through the editor.
---@param version string|table|nil
---@return string|table|nil
local function with_methods(version)
  if type(version) ~= 'table' then
    return version
  end
  local model = vim.version.range('1')
  for _, bound in pairs(version) do
    setmetatable(bound, getmetatable(model.from))
  end
  return setmetatable(version, getmetatable(model))
end

--- Installs what is missing, and loads all of it.
---@param specs (string|pack.Spec)[]
---@param options? { load?: boolean|fun(plugin: pack.Info), confirm?: boolean }
function M.add(specs, options)
  options = checked(options, { 'load', 'confirm' })
  local load = options.load
  if load == nil then
    -- Start-up sources them when the configuration has been read.
    load = vim.v.vim_did_init == 1 or not vim.o.loadplugins
  end
  local settings = { yes = options.confirm == false, load = load }
  vim.fn['pack#add'](vim.tbl_map(with_plain_version, specs), settings)
end

--- Updates plugins, or all of them. Unless `force` is set, the incoming commits are shown for confirmation.
---@param names? string[]
---@param options? { force?: boolean, offline?: boolean, target?: 'version'|'lockfile' }
function M.update(names, options)
  options = checked(options, { 'force', 'offline', 'target' })
  if names == nil or #names > 0 then
    local settings = { yes = options.force == true, offline = options.offline == true, target = options.target }
    vim.fn['pack#update'](names or {}, settings)
  end
end

--- Unloads plugins and removes them from the disk.
---@param names string[]
---@param options? { force?: boolean }
function M.del(names, options)
  vim.fn['pack#remove'](names, { force = checked(options, { 'force' }).force == true })
end

---@param names? string[]
---@param options? { info?: boolean, offline?: boolean }
---@return pack.Info[]
function M.get(names, options)
  options = checked(options, { 'info', 'offline' })
  if names and #names == 0 then
    return {}
  end
  local plugins = vim.fn['pack#get'](names or {}, { info = options.info ~= false, offline = options.offline ~= false })
  for _, plugin in ipairs(plugins) do
    plugin.spec.version = with_methods(plugin.spec.version)
  end
  return plugins
end

return M
