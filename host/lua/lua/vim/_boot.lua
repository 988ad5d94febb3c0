-- The first Lua to run: teaches `require` where modules are, and gives what they define an owner.
local host, NIL, empty_dict = ...

host.NIL, host.empty_dict_metatable = NIL, getmetatable(empty_dict)
getmetatable(NIL).__tostring = function()
  return 'vim.NIL'
end
package.loaded['vim._host'] = host

-- The host restores the fields of these tables when the plugin that set them is unloaded.
host.overrides = {}
debug.getregistry()['tenon.shared'] = { module = package.loaded, global = _G, override = host.overrides }

-- Nothing is loaded from the current folder.
for _, list in ipairs({ 'path', 'cpath' }) do
  package[list] = (';' .. package[list]):gsub(';[^/;][^;]*', ''):sub(2)
end

---@param name string
---@return (function|string)?
local function find_in_library(name)
  local source = host.library_module(name)
  return source and assert(loadstring(source, '=' .. name))
end

---@type table<string, integer> the plugin that each module belongs to
local owners = {}

---Calls `action` through the host, which changes the owner, and passes on its results and errors untouched.
---@param host_call fun(subject: any, action: function): any
---@param subject any
---@param action function
---@return any answer of the host
---@return table results of `action`
local function through_host(host_call, subject, action, ...)
  local args, results, problem = vim.F.pack_len(...), nil, nil
  local ok, answer = pcall(host_call, subject, function()
    xpcall(function()
      results = vim.F.pack_len(action(vim.F.unpack_len(args)))
    end, function(raised)
      problem = raised
    end)
    if not results then
      error(problem, 0)
    end
  end)
  if not (ok and results) then
    error(problem or answer, 0)
  end
  return answer, results
end

---Makes what a plugin's setup() registers belong to that plugin, whoever calls it.
---@param module any
---@param owner integer
local function own_setup(module, owner)
  local setup = type(module) == 'table' and rawget(module, 'setup')
  if type(setup) == 'function' then
    module.setup = function(...)
      if coroutine.running() then
        return setup(...) -- it may yield, which no call through the host can
      end
      return vim.F.unpack_len(select(2, through_host(host.use_plugin, owner, setup, ...)))
    end
  end
end

---@param path string
---@param name string
---@return any module
local function run_module(path, name)
  -- `require` has put a placeholder here, which must not be what an unload restores.
  local placeholder = package.loaded[name]
  package.loaded[name] = nil
  host.claim_field('module', name)
  local chunk, problem
  if path:find('%.so$') then
    chunk, problem = package.loadlib(path, 'luaopen_' .. name:gsub('^.*%-', ''):gsub('%.', '_'))
  else
    chunk, problem = loadfile(path)
  end
  package.loaded[name] = chunk and placeholder
  return (chunk or error(problem, 0))(name)
end

---@param name string
---@return function|string
local function find_on_runtimepath(name)
  local path = host.find_module(name)
  if not path then
    return ("\n\tno module '%s' on 'runtimepath'"):format(name)
  end
  return function()
    local ok, owner, results = pcall(through_host, host.run_module, path, run_module, path, name)
    if not ok then
      package.loaded[name] = nil
      error(owner, 0)
    end
    owners[name] = owner
    if owner then
      own_setup(results[1], owner)
    end
    return results[1]
  end
end

table.insert(package.loaders, 2, find_in_library)
table.insert(package.loaders, 3, find_on_runtimepath)

local load_module = require

---@param name string
---@return any
function require(name)
  if owners[name] and package.loaded[name] then
    host.use_plugin(owners[name])
  elseif name == 'ffi' then
    load_module('vim._ffi')
  end
  return load_module(name)
end

require('vim._init')

setmetatable(_G, {
  __newindex = function(globals, name, value)
    if type(name) == 'string' then
      host.claim_field('global', name)
    end
    rawset(globals, name, value)
  end,
})

return function(module, name, ...)
  return load_module(module)[name](...)
end
