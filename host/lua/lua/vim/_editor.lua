-- Functions of `vim` that talk to the editor: messages, waiting, keys, patterns and differences.
local host = require('vim._host')
local api = vim.api

local M = { iconv = host.iconv, rpcrequest = host.rpcrequest }

local DEFAULT_WAIT_INTERVAL_MS = 200
local TIMED_OUT, INTERRUPTED = -1, -2

---@param fn function
---@return function # schedules `fn` with the arguments it is given
function M.schedule_wrap(fn)
  return function(...)
    local args = vim.F.pack_len(...)
    vim.schedule(function()
      fn(vim.F.unpack_len(args))
    end)
  end
end

---Calls `action` later, from the main loop. Stopping the timer before it is due calls that off.
---@param action function
---@param delay integer milliseconds
---@return uv.Timer
function M.defer_fn(action, delay)
  if not vim.is_callable(action) then
    error('fn: expected callable, got ' .. type(action), 2)
  end
  local alarm = vim.uv.new_timer()
  local function queue()
    -- The timer is the caller's to close until the action's turn has come, and only then ours.
    vim.schedule(function()
      pcall(alarm.close, alarm)
      return action()
    end)
  end
  alarm:start(delay, 0, queue)
  return alarm
end

---Runs the event loop until `done` returns true.
---@param timeout integer milliseconds
---@param done (fun(): boolean)?
---@param interval integer? the longest time between two calls of `done`
---@param fast_only boolean? hold back what vim.schedule() queued
---@return boolean, (-1|-2)?
function M.wait(timeout, done, interval, fast_only)
  if timeout < 0 then
    error('timeout must be >= 0', 2)
  elseif interval and interval < 0 then
    error('interval must be >= 0', 2)
  elseif done ~= nil and not vim.is_callable(done) then
    error('vim.wait: if passed, condition must be a function', 0)
  end
  local deadline = host.hrtime() / 1e6 + timeout
  local remaining = timeout
  while not (done and done()) do
    if remaining < 0 then
      return false, TIMED_OUT
    elseif not host.pump(math.min(remaining, interval or DEFAULT_WAIT_INTERVAL_MS), fast_only or false) then
      return false, INTERRUPTED
    end
    remaining = deadline - host.hrtime() / 1e6
  end
  return true, nil
end

---@param channel integer 0 for all
---@param method string
---@return boolean
function M.rpcnotify(channel, method, ...)
  if not pcall(vim.fn.rpcnotify, channel, method, ...) then
    error(('Invalid channel: %s'):format(channel), 2)
  end
  return true
end

---Shows values, and returns them.
---@return any ...
function M.print(...)
  for index = 1, select('#', ...) do
    local value = select(index, ...)
    print(type(value) == 'string' and value or vim.inspect(value))
  end
  return ...
end

---@param message string
---@param level integer? one of vim.log.levels
function M.notify(message, level)
  local levels = vim.log.levels
  local chunk = { message, level == levels.WARN and 'WarningMsg' or nil }
  api.nvim_echo({ chunk }, true, { err = level == levels.ERROR })
end

local notified = {}

---@param message string
---@param level integer?
---@param opts table?
---@return boolean shown
function M.notify_once(message, level, opts)
  if notified[message] then
    return false
  end
  notified[message] = true
  vim.notify(message, level, opts)
  return true
end

---Warns once about a deprecated feature. One of the editor's own is mentioned only in the last version before it goes.
---@param name string
---@param alternative string?
---@param version string in which it is removed
---@param plugin string?
---@return string? message
function M.deprecate(name, alternative, version, plugin)
  local advice = alternative and (', use %s instead'):format(alternative) or ''
  plugin = plugin or 'Nvim'
  local message = ('%s is deprecated%s.\nFeature will be removed in %s %s'):format(name, advice, plugin, version)
  if plugin == 'Nvim' then
    require('vim.deprecated.health').used[name] = message
    local major, minor = version:match('(%d+)%.(%d+)')
    if not major or vim.fn.has(('nvim-%d.%d'):format(major, math.max(minor - 1, 0))) == 0 then
      return nil
    end
    message = name .. ' is deprecated. Run ":checkhealth vim.deprecated" for more information'
  end
  return vim.notify_once(message, vim.log.levels.WARN) and message or nil
end

---@param notation string
---@return string
function M.keycode(notation)
  return api.nvim_replace_termcodes(notation, true, true, true)
end

---Calls `listener` for every key, or removes the namespace's listener.
---@param listener (fun(key: string, typed: string): string?)?
---@param namespace integer?
---@return integer # the namespace; with no arguments, the number of listeners
function M.on_key(listener, namespace)
  if listener == nil and namespace == nil then
    return host.key_listener_count()
  end
  if namespace == nil or namespace == 0 then
    namespace = api.nvim_create_namespace('')
  end
  host.on_key(namespace, listener)
  return namespace
end

---The columns that a range covers on each of its rows; -1 stands for the line's end.
---@param buffer integer
---@param start integer[]|string a row and column from 0, or a name for getpos()
---@param finish integer[]|string
---@param regtype string
---@param inclusive boolean
---@return table<integer, integer[]>
function M.region(buffer, start, finish, regtype, inclusive)
  local ends = vim.tbl_map(function(place)
    return type(place) == 'string' and { vim.fn.getpos(place)[2] - 1, vim.fn.getpos(place)[3] - 1 } or place
  end, { start, finish })
  table.sort(ends, function(left, right)
    return left[1] < right[1] or (left[1] == right[1] and left[2] < right[2])
  end)
  local region, shape = {}, regtype:sub(1, 1)
  for row = ends[1][1], ends[2][1] do
    local line, last = api.nvim_buf_get_lines(buffer, row, row + 1, false)[1] or '', ends[2][2]
    last = inclusive and last + 1 + (last < #line and vim.str_utf_end(line, last + 1) or 0) or last
    local has_start, has_end = shape ~= 'v' or row == ends[1][1], shape ~= 'v' or row == ends[2][1]
    region[row] = shape == 'V' and { 0, -1 } or { has_start and ends[1][2] or 0, has_end and last or -1 }
  end
  return region
end

---@class vim.Regex
---@field private pattern string
local Regex = {}
Regex.__index = Regex

---@param text string
---@return integer? start
---@return integer? end
function Regex:match_str(text)
  return host.match_pattern(self.pattern, text)
end

---@param buffer integer
---@param row integer
---@param first integer?
---@param last integer?
---@return integer? start
---@return integer? end
function Regex:match_line(buffer, row, first, last)
  return host.match_line(self.pattern, buffer, row, first or 0, last or -1)
end

---@param pattern string a Vim pattern
---@return vim.Regex
function M.regex(pattern)
  host.match_pattern(pattern, '')
  return setmetatable({ pattern = pattern }, Regex)
end

---@param old string
---@param new string
---@param opts table?
---@return (string|integer[][])?
function M.diff(old, new, opts)
  opts = opts or {}
  if not opts.on_hunk then
    return host.diff(old, new, opts)
  end
  for _, hunk in ipairs(host.diff(old, new, vim.tbl_extend('force', opts, { result_type = 'indices' }))) do
    local ok, verdict = pcall(opts.on_hunk, unpack(hunk))
    if not ok then
      error('error running function on_hunk: ' .. tostring(verdict), 2)
    elseif type(verdict) == 'number' and verdict < 0 then
      break
    end
  end
end

---@param name string of a Vim script function
---@return function
function M.funcref(name)
  return vim.fn[name]
end

local omni_matches = {}

---For 'omnifunc' in Lua files.
---@param finds_start 0|1
---@return integer|string[]
function M.lua_omnifunc(finds_start)
  local before = api.nvim_get_current_line():sub(1, api.nvim_win_get_cursor(0)[2])
  if finds_start == 0 then
    return omni_matches
  end
  omni_matches = require('vim._commands').complete(before:match('[%w_.:]*$'))
  return #before - #before:match('[%w_]*$')
end

---@param value any
---@return any[]
function M._ensure_list(value)
  return type(value) == 'table' and value or { value }
end

---@param buffer integer?
---@return integer
function M._resolve_bufnr(buffer)
  vim.validate('bufnr', buffer, 'number', true)
  return (buffer or 0) == 0 and api.nvim_get_current_buf() or buffer
end

---Has a window work out its folds again.
---@param window integer
function M._foldupdate(window)
  api.nvim__refresh_folds(window)
end

---A table whose fields are the modules under `root`, required on first use.
---@param root string
---@param names table<string, any>
---@return table
function M._defer_require(root, names)
  return setmetatable({}, {
    __index = function(_, name)
      return names[name] ~= nil and require(root .. '.' .. name) or nil
    end,
  })
end

return M
