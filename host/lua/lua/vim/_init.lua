-- The `vim` table: what every script needs at once, and an index of what loads on first use.
local host = require('vim._host')

---@type table<string, string> the module that defines each lazy field
local defined_in = {}
for module, names in pairs({
  _tables = 'deepcopy deep_equal defaulttable is_callable isarray islist list_contains list_extend list_slice '
    .. 'ringbuf spairs tbl_add_reverse_lookup tbl_contains tbl_count tbl_deep_extend tbl_extend tbl_filter '
    .. 'tbl_flatten tbl_get tbl_isempty tbl_islist tbl_keys tbl_map tbl_values',
  _strings = 'endswith gsplit pesc split startswith str_byteindex str_utf_end str_utf_pos str_utf_start '
    .. 'str_utfindex stricmp trim',
  _validate = 'validate',
  _opt = 'opt opt_global opt_local',
  _editor = 'defer_fn deprecate diff iconv keycode notify notify_once on_key print regex region schedule_wrap '
    .. 'funcref lua_omnifunc rpcnotify rpcrequest wait _defer_require _ensure_list _foldupdate _resolve_bufnr',
  _with = '_with',
  _paste = 'paste',
  _system = 'system',
  ['treesitter._globals'] = '_ts_add_language_from_object _ts_get_language_version _ts_get_minimum_language_version '
    .. '_ts_has_language _ts_inspect_language _ts_parse_query _ts_remove_language',
  ['treesitter._inspect'] = 'inspect_pos show_pos',
  uri = 'uri_decode uri_encode uri_from_bufnr uri_from_fname uri_to_bufnr uri_to_fname',
}) do
  for name in names:gmatch('%S+') do
    defined_in[name] = 'vim.' .. module
  end
end

local renamed = { highlight = 'hl', loop = 'uv' }

-- What plugins may replace is kept apart, so that each replacement is seen and gets an owner.
local replaceable = { notify = true, paste = true, print = true }

_G.arg = {}

vim = setmetatable({
  NIL = host.NIL,
  log = { levels = { TRACE = 0, DEBUG = 1, INFO = 2, WARN = 3, ERROR = 4, OFF = 5 } },
  schedule = require('vim._schedule'),
  in_fast_event = host.in_fast_event,
  type_idx = true,
  val_idx = false,
  types = { float = 3, array = 5, dictionary = 6, [3] = 'float', [5] = 'array', [6] = 'dictionary' },
  is_thread = host.is_thread,
  ui_attach = host.ui_attach,
  ui_detach = host.ui_detach,
  _empty_dict_mt = host.empty_dict_metatable,
}, {
  __index = function(self, name)
    local value
    if replaceable[name] then
      return host.overrides[name] or require(defined_in[name])[name]
    elseif name == 'pack' then
      vim.cmd.packadd('pack')
      return require('pack')
    elseif defined_in[name] then
      value = require(defined_in[name])[name]
    elseif type(name) == 'string' and host.library_module('vim.' .. (renamed[name] or name)) then
      value = require('vim.' .. (renamed[name] or name))
    elseif type(name) == 'string' and (package.loaded['vim.' .. name] or host.provide_module('vim.' .. name)) then
      return require('vim.' .. name) -- a plugin's module is not kept here, so that each use is seen
    end
    rawset(self, name, value)
    return value
  end,
  __newindex = function(self, name, value)
    if replaceable[name] then
      host.claim_field('override', name)
    end
    rawset(replaceable[name] and host.overrides or self, name, value)
  end,
})

function host.empty_dict_metatable.__tostring()
  return 'vim.empty_dict()'
end

---An empty table that crosses to Vim script as a dictionary.
---@return table
function vim.empty_dict()
  return setmetatable({}, host.empty_dict_metatable)
end

---@param find fun(name: string): function?
---@return table<string, function>
local function functions_by_name(find)
  return setmetatable({}, {
    __index = function(self, name)
      local found = find(name)
      rawset(self, name, found)
      return found
    end,
  })
end

vim.api = setmetatable(host.api_functions(), getmetatable(functions_by_name(host.api_function)))
-- What the function returns stays in Lua, and so may be anything.
for _, name in ipairs({ 'nvim_buf_call', 'nvim_win_call' }) do
  local call = vim.api[name]
  vim.api[name] = function(handle, fn)
    local results = { n = 0 }
    call(handle, function()
      results = vim.F.pack_len(fn())
    end)
    return unpack(results, 1, results.n)
  end
end
vim.fn = functions_by_name(host.vim_function)

---@param name string
---@return any
function vim.call(name, ...)
  return vim.fn[name](...)
end

---@param name string an Ex command
---@return function
local function command_caller(name)
  return function(...)
    local first = ...
    local command = { cmd = name, args = {} }
    if select('#', ...) == 1 and type(first) == 'table' then
      for key, value in pairs(first) do
        local target = type(key) == 'number' and command.args or command
        target[key] = value
      end
    else
      command.args = { ... }
    end
    return vim.api.nvim_cmd(command, {})
  end
end

vim.cmd = functions_by_name(command_caller)
getmetatable(vim.cmd).__call = function(_, command)
  if type(command) == 'table' then
    return vim.api.nvim_cmd(command, {})
  end
  vim.api.nvim_exec2(command, {})
  return ''
end

---A table whose fields live in the editor. Indexing it with a number picks a buffer, window or tab page.
---@param get fun(scope: string, handle: integer, name: string): any
---@param set fun(scope: string, handle: integer, name: string, value: any)
---@param scope string
---@param handle integer?
---@return table
local function accessor(get, set, scope, handle)
  return setmetatable({}, {
    __index = function(_, key)
      if type(key) ~= 'number' then
        return get(scope, handle or 0, key)
      elseif handle and scope == 'w' and get == vim.api.nvim__get_option then
        assert(key == 0, 'only bufnr=0 is supported')
        return accessor(get, set, 'l', handle) -- vim.wo[window][0] acts as :setlocal
      elseif handle and get == vim.api.nvim__get_option then
        error("Invalid 'name': Expected Lua string", 2)
      elseif handle or scope == 'g' or scope == 'v' then
        return nil
      end
      return accessor(get, set, scope, key)
    end,
    __newindex = function(_, key, value)
      return set(scope, handle or 0, key, value) -- a tail call, so that an error names the caller's line
    end,
  })
end

---Assigning nil removes a variable, while vim.NIL is a value.
local function set_variable(scope, handle, name, value)
  if value == nil then
    return vim.api.nvim__set_variable(scope, handle, name)
  end
  return vim.api.nvim__set_variable(scope, handle, name, value)
end

for scope in ('gbwtv'):gmatch('.') do
  vim[scope] = accessor(vim.api.nvim__get_variable, set_variable, scope)
end
for name, scope in pairs({ o = '', go = 'g', bo = 'b', wo = 'w' }) do
  vim[name] = accessor(vim.api.nvim__get_option, vim.api.nvim__set_option, scope)
end

vim.env = setmetatable({}, {
  __index = function(_, name)
    -- Plugin managers keep $VIMRUNTIME on 'runtimepath'. The real one stays unset, or it would mislead a child Vim.
    local runtime = name == 'VIMRUNTIME' and vim.fn.plugin_info('runtime').path or ''
    local value = host.getenv(name)
    return value ~= '' and value or (runtime ~= '' and runtime or nil)
  end,
  __newindex = function(_, name, value)
    vim.fn.setenv(name, value == nil and vim.NIL or value)
  end,
})

function package.preload.luv()
  return vim.uv
end

function package.preload.lpeg()
  return vim.lpeg
end

-- Lua's own would read the terminal behind the editor's back.
function debug.debug() -- luacheck: ignore 122
  require('vim._commands').debug()
end

function print(...)
  local words = { ... }
  for index = 1, select('#', ...) do
    words[index] = tostring(words[index])
  end
  host.print(table.concat(words, ' '))
end

return defined_in
