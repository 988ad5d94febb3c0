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
  return vim.tbl_extend('force', spec, { version = bounds })
end

--- Installs what is missing, and loads all of it.
---@param specs (string|pack.Spec)[]
---@param options? { load?: boolean|fun(plugin: pack.Info), confirm?: boolean }
function M.add(specs, options)
  options = checked(options, { 'load', 'confirm' })
  local load = options.load
  local settings = { yes = options.confirm == false, load = load == nil or load }
  vim.fn['pack#add'](vim.tbl_map(with_plain_version, specs), settings)
end

--- Updates plugins, or all of them. Unless `force` is set, the incoming commits are shown for confirmation.
---@param names? string[]
---@param options? { force?: boolean, target?: 'version'|'lockfile' }
function M.update(names, options)
  options = checked(options, { 'force', 'target' })
  if options.target == 'lockfile' then
    vim.fn['pack#sync']({ yes = options.force == true })
  elseif names == nil or #names > 0 then
    vim.fn['pack#update'](names or {}, { yes = options.force == true })
  end
end

--- Unloads plugins and removes them from the disk.
---@param names string[]
---@param options? { force?: boolean }
function M.del(names, options)
  vim.fn['pack#remove'](names, { force = checked(options, { 'force' }).force == true })
end

---@param names? string[]
---@return pack.Info[]
function M.get(names)
  return vim.fn['pack#get'](names or {})
end

return M
