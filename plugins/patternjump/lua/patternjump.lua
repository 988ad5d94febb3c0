--- Moves the cursor to the next match of any of a set of patterns.
local M = {}

---@class patternjump.Settings
---@field patterns? table  As `g:patternjump_patterns`.
---@field ignorecase? boolean
---@field caching? boolean
---@field highlight? boolean
---@field debug_mode? boolean
---@field timeout? integer  In milliseconds.

---@class patternjump.Jump: patternjump.Settings
---@field count? integer  The typed count if omitted.

---@class patternjump.Stop
---@field line integer
---@field column integer  In bytes, from 1.
---@field pattern string
---@field kind 'head'|'tail'|'head_inclusive'|'tail_inclusive'

local FIND, MOVE = 1, 2

---@return string
local function current_mode()
  local mode = vim.fn.mode(1)
  if mode:sub(1, 2) == 'no' then
    return 'o'
  end
  return mode:match('^[nic]') or (mode:match('^R') and 'i') or 'x'
end

---@param direction 'forward'|'backward'
---@param jump patternjump.Jump?
---@param raw integer
---@return patternjump.Stop?
local function run(direction, jump, raw)
  local options = vim.tbl_extend('force', jump or {}, { raw = raw })
  local result = vim.fn['patternjump#' .. direction](current_mode(), options.patterns or 0, options.count or 0, options)
  local place, pattern, kind = unpack(result.destination)
  return place[1] > 0 and { line = place[1], column = place[2], pattern = pattern, kind = kind } or nil
end

---@param settings patternjump.Settings
function M.setup(settings)
  for name, value in pairs(settings) do
    vim.g['patternjump_' .. name] = value
  end
end

---@param jump patternjump.Jump?
---@return patternjump.Stop?
function M.forward(jump)
  return run('forward', jump, MOVE)
end

---@param jump patternjump.Jump?
---@return patternjump.Stop?
function M.backward(jump)
  return run('backward', jump, MOVE)
end

--- Where a jump would end, without moving.
---@param direction 'forward'|'backward'
---@param jump patternjump.Jump?
---@return patternjump.Stop?
function M.find(direction, jump)
  return run(direction, jump, FIND)
end

return M
