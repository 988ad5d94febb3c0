--- Turns a Lua function into a `<Plug>(name)` motion that takes a count.
local M = {}

---@class side_effects.Options
---@field name? string  Gives `<Plug>(name)`; without it a name is generated.
---@field modes? string  Letters of `nvxso`; `nvo` if omitted.
---@field keys? string  Also maps these keys to the action.

---@param kind string
---@return fun(action: function, options?: side_effects.Options): integer id, string plug
local function set_up(kind)
  return function(action, options)
    options = options or {}
    local modes = options.modes or 'nvo'
    local id = vim.fn['mapToSideEffects#SetUp' .. kind](action, { name = options.name, modes = modes })
    local plug = ('<Plug>(%s)'):format(options.name or ('MapToSideEffects-' .. id))
    if options.keys then
      vim.keymap.set(vim.split(modes, ''), options.keys, plug)
    end
    return id, plug
  end
end

--- The action runs once, whatever the count.
M.idempotent = set_up('Idempotent')
--- The action runs count times.
M.repeatable = set_up('Repeatable')
--- The action is given the count, or 0.
M.with_count = set_up('WithCount')
--- The action is given the count, or 1.
M.with_count1 = set_up('WithCount1')

--- Removes actions.
---@param ... integer|string  Their ids or names.
function M.clear(...)
  for _, action in ipairs({ ... }) do
    vim.fn[type(action) == 'number' and 'mapToSideEffects#ClearOne' or 'mapToSideEffects#ClearOneByName'](action)
  end
end

--- Removes all actions.
function M.reset()
  vim.fn['mapToSideEffects#Reset']()
end

---@param name string
---@return boolean
function M.is_available(name)
  return vim.fn['mapToSideEffects#NameAvailable'](name) == 1
end

return M
