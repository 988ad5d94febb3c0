-- vim.lsp.config() and vim.lsp.enable(): named configurations, and starting them for the buffers that they fit.
local api = vim.api
local log = require('vim.lsp.log')

local M = {}

local GROUP = 'nvim.lsp.enable'

---@type table<string, table> what scripts have set, by name
local given = {}
---@type table<string, { resolved_config: table? }> by name
M.enabled = {}

---@param name any
local function validate_name(name)
  vim.validate('name', name, function(value)
    return type(value) == 'string' and (value == '*' or not value:find('*', 1, true))
  end, 'non-wildcard string')
end

---@param name string
---@return table? # the defaults of `*`, then the files `lsp/NAME.lua`, then what was set
local function resolve(name)
  local layers = { given['*'] or {} }
  for _, path in ipairs(api.nvim_get_runtime_file(('lsp/%s.lua'):format(name), true)) do
    local layer = assert(loadfile(path))()
    assert(type(layer) == 'table', path .. ': not a table')
    layers[#layers + 1] = layer
  end
  layers[#layers + 1] = given[name]
  if #layers > 1 then
    layers[#layers + 1] = { name = name }
    return vim.tbl_deep_extend('force', unpack(layers))
  end
end

---@param name string
---@param config table
local function define(name, config)
  validate_name(name)
  vim.validate('cfg', config, 'table')
  given[name] = config
  for other, entry in pairs(M.enabled) do
    entry.resolved_config = name ~= '*' and other ~= name and entry.resolved_config or nil
  end
end

M.config = setmetatable({ _configs = given }, {
  __index = function(_, name)
    validate_name(name)
    if name == '*' then
      return given[name]
    end
    local entry = M.enabled[name] or {}
    entry.resolved_config = entry.resolved_config or resolve(name)
    return entry.resolved_config
  end,
  __newindex = function(_, name, config)
    define(name, config)
  end,
  __call = function(_, name, config)
    vim.validate('cfg', config, 'table')
    define(name, vim.tbl_deep_extend('force', given[name] or {}, config))
  end,
})

---@param config table
---@param buffer integer
---@return boolean
local function fits(config, buffer)
  return type(config.filetypes) ~= 'table' or vim.list_contains(config.filetypes, vim.bo[buffer].filetype)
end

---@param config table
local function validate(config)
  vim.validate('cmd', config.cmd, function(cmd)
    if type(cmd) == 'table' and vim.fn.executable(cmd[1] or '') == 0 then
      return false, tostring(cmd[1]) .. ' is not executable'
    end
    return type(cmd) == 'table' or type(cmd) == 'function'
  end, 'function or table with an executable command')
  vim.validate('reuse_client', config.reuse_client, 'function', true)
  vim.validate('filetypes', config.filetypes, 'table', true)
end

---@type table<string, true> the configurations whose fault has been shown
local reported = {}

---@param config table
---@param problem string
local function report(config, problem)
  log.error(('cannot start %s due to config error: %s'):format(config.name, problem))
  if not reported[config.name] then
    reported[config.name] = true
    -- Later, since a message during start-up would ask for a key.
    vim.schedule(function()
      local text = ('LSP[%s]: cannot start: %s'):format(config.name, problem:match('Info: (.*)') or problem)
      vim.notify(text, vim.log.levels.WARN)
    end)
  end
end

---@param config table
---@param buffer integer
local function start(config, buffer)
  local is_valid, problem = pcall(validate, config)
  if not is_valid then
    return report(config, problem)
  end
  config = vim.deepcopy(config)
  local opts = { bufnr = buffer, reuse_client = config.reuse_client, _root_markers = config.root_markers }
  if type(config.root_dir) ~= 'function' then
    return vim.lsp.start(config, opts)
  end
  config.root_dir(
    buffer,
    vim.schedule_wrap(function(root)
      if M.enabled[config.name] and api.nvim_buf_is_loaded(buffer) then
        config.root_dir = root
        vim.lsp.start(config, opts)
      end
    end)
  )
end

---Gives a buffer the enabled servers that fit its filetype, and takes away those that no longer do.
---@param buffer integer
local function serve(buffer)
  if vim.bo[buffer].buftype ~= '' then
    return
  end
  for _, client in ipairs(vim.lsp.get_clients({ bufnr = buffer, _uninitialized = true })) do
    local config = M.enabled[client.name] and M.config[client.name]
    if config and not fits(config, buffer) then
      vim.lsp.buf_detach_client(buffer, client.id)
    end
  end
  for name in vim.spairs(M.enabled) do
    local config = M.config[name]
    if config and fits(config, buffer) then
      start(config, buffer)
    end
  end
end

---@param names string|string[]
---@param enable boolean?
function M.enable(names, enable)
  vim.validate('name', names, { 'string', 'table' })
  for _, name in ipairs(type(names) == 'table' and names or { names }) do
    assert(name ~= '*', 'Invalid name')
    M.enabled[name], reported[name] = enable ~= false and {} or nil, nil
    if enable == false then
      vim.lsp.stop_client(vim.lsp.get_clients({ name = name, _uninitialized = true }))
    end
  end
  local group = api.nvim_create_augroup(GROUP, {})
  if not next(M.enabled) then
    return api.nvim_del_augroup_by_id(group)
  end
  api.nvim_create_autocmd('FileType', {
    group = group,
    callback = function(event)
      serve(event.buf)
    end,
  })
  for _, buffer in ipairs(enable ~= false and api.nvim_list_bufs() or {}) do
    if api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype ~= '' then
      serve(buffer)
    end
  end
end

return M
