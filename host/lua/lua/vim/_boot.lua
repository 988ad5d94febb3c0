-- The first Lua to run: teaches `require` where modules are, and gives each module an owner.
local host, NIL, empty_dict = ...

host.NIL, host.empty_dict_metatable = NIL, getmetatable(empty_dict)
getmetatable(NIL).__tostring = function()
  return 'vim.NIL'
end
package.loaded['vim._host'] = host

-- Plugins look for modules that may be absent, and must not find them in a stranger's folder.
for _, list in ipairs(host.searches_current_folder() and {} or { 'path', 'cpath' }) do
  package[list] = (';' .. package[list]):gsub(';[^/;][^;]*', ''):sub(2)
end

local START_UP = 0xFFFFFFFF
-- The parts of the library that keep settings, and so start anew with the configuration.
local CONFIGURABLE = { diagnostic = true, hl = true, snippet = true, ui = true }

local load_module, parse_file, run_file = require, loadfile, dofile

---`loadfile()`, from kept bytecode where the file has not changed.
---@param path string?
---@return function?
---@return string?
local function load_file(path, ...)
  if type(path) ~= 'string' or path:sub(1, 1) ~= '/' or ... then
    return parse_file(path, ...)
  end
  local bytecode, stamp = host.find_bytecode(path)
  local kept = bytecode and loadstring(bytecode, '@' .. path)
  if kept then
    return select(2, ...) and setfenv(kept, (select(2, ...))) or kept
  end
  local chunk, problem = parse_file(path, ...)
  if chunk and stamp then
    host.keep_bytecode(path, stamp, string.dump(chunk))
  end
  return chunk, problem
end

-- Most of a configuration runs once and stays in use, so compiling it and looking for its garbage would be wasted.
if host.is_starting() then
  local USUAL_HOT_LOOP, START_UP_HOT_LOOP = 56, 2000
  local FIRST_COLLECTION_KB = 16 * 1024
  jit.opt.start('hotloop=' .. START_UP_HOT_LOOP)
  local pause = collectgarbage('setpause', 100 * FIRST_COLLECTION_KB / collectgarbage('count'))
  collectgarbage('restart', -1) -- LuaJIT then waits out the pause
  collectgarbage('setpause', pause)
  host.after_start(function()
    jit.opt.start('hotloop=' .. USUAL_HOT_LOOP)
  end)
end

local shared = assert(loadstring(host.library_module('vim._shared'), '=vim._shared'))()
package.loaded['vim._shared'] = shared

-- The library keeps here what plugins may replace, so that each replacement is seen at once and gets an owner.
host.overrides = {}
---@param name string
function host.claim_field(_, name)
  shared.claim(host.overrides, name, name)
end

---@type table<string, integer> the plugin that each module belongs to
local owners = {}
---@type table<string, boolean> the modules that no plugin owns by loading them
local built_in = {}

---@param name string
---@param source string
---@return function
local function library_loader(name, source)
  local chunk, part = assert(loadstring(source, '=' .. name)), name:match('^vim%.([^.]+)')
  built_in[name] = true
  if CONFIGURABLE[part] then
    shared.claim(package.loaded, name, 'module ' .. name, nil, START_UP)
    shared.claim(vim, part, 'vim.' .. part, nil, START_UP)
  end
  return function()
    local module = chunk(name)
    if type(module) == 'table' and name == 'vim.' .. tostring(part) and not part:find('^_') then
      shared.watch(module, name)
    end
    return module
  end
end

---@param name string
---@return { owner: integer, fields: table }?
local function native_module(name)
  local offered = vim.fn.plugin_module(name)
  return offered ~= vim.NIL and offered or nil
end

---@param name string
---@return function|string
local function find_module(name)
  local source = host.library_module(name)
  if source then
    return library_loader(name, source)
  end
  local path = host.find_module(name)
  local native = not path and native_module(name)
  if native then
    owners[name] = native.owner
    host.use_plugin(native.owner)
    return function()
      return native.fields
    end
  elseif not path then
    return ("\n\tno module '%s' on 'runtimepath'"):format(name)
  end
  owners[name] = host.note_file(path, name, true)
  local chunk, problem
  if path:find('%.so$') then
    chunk, problem = package.loadlib(path, 'luaopen_' .. name:gsub('^.*%-', ''):gsub('%.', '_'))
  else
    chunk, problem = load_file(path)
  end
  return chunk or error(problem, 0)
end

table.insert(package.loaders, 2, find_module)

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

---Some plugins load their modules by themselves.
---@param path any
---@param even_loose boolean whether it counts when it lies in no plugin
local function note_file(path, even_loose)
  local owner = type(path) == 'string' and host.note_file(path, nil, even_loose)
  local stem = owner and path:match('.*/lua/(.*)%.lua$')
  if stem then
    owners[stem:gsub('/init$', ''):gsub('/', '.')] = owner
  end
end

---@param path string?
---@return function?
---@return string?
function loadfile(path, ...)
  note_file(path, false) -- a loose one is mostly a cache
  return load_file(path, ...)
end

---@param path string?
---@return any
function dofile(path)
  note_file(path, true)
  return run_file(path)
end

require('vim._init')

package.loaded['vim._boot'] = {
  ---@param name string
  require = function(name)
    require(name)
  end,
}
for name in pairs(package.preload) do
  built_in[name] = true
end

setmetatable(package.loaded, {
  __newindex = function(modules, name, module)
    if type(name) == 'string' and not built_in[name] then
      shared.claim(modules, name, 'module ' .. name, nil, owners[name])
    end
    rawset(modules, name, module)
  end,
})

setmetatable(_G, {
  __newindex = function(globals, name, value)
    if type(name) ~= 'string' then
      rawset(globals, name, value)
      return
    end
    shared.share(value, shared.claim(globals, name, 'global ' .. name))
    shared.store(globals, name, value)
  end,
})

shared.catch_up(false)

return function(module, name, ...)
  return load_module(module)[name](...)
end
