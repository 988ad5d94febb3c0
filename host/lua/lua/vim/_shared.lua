-- Gives an owner to each change in the tables that all plugins share: `_G`, `package`, `vim`, and those that they hold.
-- Lua cannot trap most such changes, so they are found by comparing with a copy, before and after a plugin loads.
local host = require('vim._host')
local M = {}

-- A larger table is some plugin's data, and nothing that others add to.
local MAX_FIELDS = 500

---@alias vim._shared.Place fun(is_write: boolean?, value: any): any

---@class vim._shared.Watch
---@field name string
---@field fields table<string, any> as they last were
---@field items any[] likewise

---@type table<table, vim._shared.Watch>
local watches = {}
---@type table<table, table<string, integer>>
local field_ids = setmetatable({}, { __mode = 'k' })
---@type table<table, table<integer, boolean>> the plugins that have made a table, or changed a list or such a table
local sharers = setmetatable({}, { __mode = 'k' })
local last_id = 0
local registry = debug.getregistry()

---@return integer
local function new_id()
  last_id = last_id + 1
  return last_id
end

---@param value any
---@return integer? owner the plugin that wrote it, if it is a function
local function author_of(value)
  return type(value) == 'function' and host.author_of(value) or nil
end

---Those who share a table start anew together, since its order and its very existence depend on all of them.
---@param value any
---@param owner integer?
function M.share(value, owner)
  if owner and type(value) == 'table' then
    sharers[value] = sharers[value] or {}
    for other in pairs(sharers[value]) do
      host.use_plugin(other, owner)
    end
    sharers[value][owner] = true
  end
end

---Comes before a change to a field. The running code owns the change, or else `owner` alone.
---@param holder table
---@param key string
---@param description string
---@param author integer?
---@param owner integer?
---@return integer? owner unless that is the user
function M.claim(holder, key, description, author, owner)
  field_ids[holder] = field_ids[holder] or {}
  field_ids[holder][key] = field_ids[holder][key] or new_id()
  registry['tenon.place'] = function(is_write, value)
    if is_write then
      M.store(holder, key, value)
    end
    return rawget(holder, key)
  end
  return host.claim_place(field_ids[holder][key], description, author, owner)
end

---Sets a field whose change has been claimed, or needs no owner.
---@param holder table
---@param key string
---@param value any
function M.store(holder, key, value)
  rawset(holder, key, value)
  if watches[holder] then
    watches[holder].fields[key] = value
  end
end

---@param list any[]
---@param item any
---@return integer?
local function last_position(list, item)
  for position = #list, 1, -1 do
    if rawequal(rawget(list, position), item) then
      return position
    end
  end
end

---@param list any[]
---@return any[]
local function copy_items(list)
  local items = {}
  for position = 1, #list do
    items[position] = rawget(list, position)
  end
  return items
end

---Claims the coming or going of one item of a list, which has happened already.
---@param edit fun(change: fun(list: any[]))
---@param name string
---@param item any
---@param position integer
---@param has_come boolean
---@return integer? owner
local function claim_item(edit, name, item, position, has_come)
  local is_there = not has_come
  registry['tenon.place'] = function(is_write, wanted)
    if is_write and wanted ~= is_there then
      is_there = wanted
      edit(function(list)
        if wanted then
          table.insert(list, math.min(position, #list + 1), item)
        elseif last_position(list, item) then
          table.remove(list, last_position(list, item))
        end
      end)
    end
    return is_there
  end
  local owner = host.claim_place(new_id(), 'item of ' .. name, author_of(item))
  is_there = has_come
  return owner
end

---@param holder table
---@param old any[]
---@param new any[]
---@param name string
---@param edit fun(change: fun(list: any[]))
---@param by_plugin boolean
local function claim_items(holder, old, new, name, edit, by_plugin)
  local unmatched = copy_items(old)
  for position, item in ipairs(new) do
    local known = last_position(unmatched, item)
    if known then
      table.remove(unmatched, known)
    elseif by_plugin or author_of(item) then
      M.share(holder, claim_item(edit, name, item, position, true))
    end
  end
  for _, item in ipairs(by_plugin and unmatched or {}) do
    M.share(holder, claim_item(edit, name, item, last_position(old, item) or 1, false))
  end
end

---@param list any[]
---@param watch vim._shared.Watch
---@param by_plugin boolean
local function compare_items(list, watch, by_plugin)
  for position = 1, math.max(#list, #watch.items) do
    if not rawequal(rawget(list, position), watch.items[position]) then
      local old = watch.items
      watch.items = copy_items(list)
      return claim_items(list, old, watch.items, watch.name, function(change)
        change(list)
        watch.items = copy_items(list)
      end, by_plugin)
    end
  end
end

---@param path string
---@return string[]
local function templates(path)
  local list = {}
  for template in (path .. ';'):gmatch('([^;]*);') do
    list[#list + 1] = template
  end
  return list
end

---@param holder table
---@param key string
---@param watch vim._shared.Watch
---@param by_plugin boolean
local function claim_change(holder, key, watch, by_plugin)
  local old, new = watch.fields[key], rawget(holder, key)
  local author = author_of(new)
  local fills_cache = old == nil and not author and getmetatable(holder) and watch.name:find('^vim')
  if holder == package and type(old) == 'string' and type(new) == 'string' then
    claim_items(package.loaders, templates(old), templates(new), 'package.' .. key, function(change)
      local list = templates(package[key])
      change(list)
      M.store(package, key, table.concat(list, ';'))
    end, by_plugin)
  elseif not fills_cache and (by_plugin or type(new) == 'function') then
    -- Other values that change between loads are a plugin's working state.
    rawset(holder, key, old)
    local owner = M.claim(holder, key, watch.name .. '.' .. key, author)
    M.share(holder == _G and new or sharers[holder] and holder, owner)
  end
  M.store(holder, key, new)
end

---@param holder table
---@param name string
---@return vim._shared.Watch?
local function new_watch(holder, name)
  local fields, count = {}, #holder
  for key, value in next, holder do
    if count > MAX_FIELDS and holder ~= _G then
      return nil
    elseif type(key) == 'string' then
      fields[key], count = value, count + 1
    end
  end
  return { name = name, fields = fields, items = copy_items(holder) }
end

---Watches `holder` and the tables in it.
---@param into table<table, vim._shared.Watch>
---@param holder table
---@param name string
---@param depth integer
local function gather(into, holder, name, depth)
  into[holder] = watches[holder] or new_watch(holder, name)
  for key, value in next, depth > 0 and into[holder] and into[holder].fields or {} do
    if type(value) == 'table' and not into[value] and value ~= package.loaded then
      local inner = watches[value] and '' or holder == _G and key or name .. '.' .. key
      sharers[value] = sharers[value] or sharers[holder]
      gather(into, value, inner, value == vim and depth or depth - 1)
    end
  end
end

---Starts to watch a module of the library, before anyone can have changed it.
---@param module table
---@param name string
function M.watch(module, name)
  gather(watches, module, name, 1)
end

---Claims what has changed since the last call.
---@param by_plugin boolean whether a plugin's loading has just ended
function M.catch_up(by_plugin)
  for holder, watch in next, watches do
    local fields = watch.fields
    for key, value in next, holder do
      if not rawequal(fields[key], value) and type(key) == 'string' then
        claim_change(holder, key, watch, by_plugin)
      end
    end
    for key in next, fields do
      if rawget(holder, key) == nil then
        claim_change(holder, key, watch, by_plugin)
      end
    end
    compare_items(holder, watch, by_plugin)
  end
  local reached = {}
  gather(reached, _G, '_G', 2)
  watches = reached
end

return M
