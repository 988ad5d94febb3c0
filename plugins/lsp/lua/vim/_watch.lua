-- vim._watch: which files under a folder are created, changed and deleted.
local uv = vim.uv

local M = { FileChangeType = { Created = 1, Changed = 2, Deleted = 3 } }

---@class vim._watch.Opts
---@field include_pattern table? an LPeg pattern
---@field exclude_pattern table?
---@field uvflags { recursive: boolean? }?

---@param path string
---@param opts vim._watch.Opts?
---@param callback fun(path: string, change: integer)
---@return fun() stop
function M.watch(path, opts, callback)
  vim.validate('path', path, 'string')
  opts, path = opts or {}, vim.fs.normalize(path)
  local handle, is_folder = uv.new_fs_event(), vim.fn.isdirectory(path) == 1
  local started, problem = handle:start(path, opts.uvflags or {}, function(_, name, events)
    local changed = is_folder and name and vim.fs.joinpath(path, name) or path
    local is_excluded = opts.exclude_pattern and opts.exclude_pattern:match(changed)
    if not is_excluded and (not opts.include_pattern or opts.include_pattern:match(changed)) then
      local kind = not uv.fs_lstat(changed) and 'Deleted' or events.rename and 'Created' or 'Changed'
      callback(changed, M.FileChangeType[kind])
    end
  end)
  if not started then
    vim.notify_once(('Cannot watch %s: %s'):format(path, problem), vim.log.levels.INFO)
  end
  return function()
    if not handle:is_closing() then
      handle:close()
    end
  end
end

---The same for all the folders below.
---@param path string
---@param opts vim._watch.Opts?
---@param callback fun(path: string, change: integer)
---@return fun() stop
function M.watchdirs(path, opts, callback)
  return M.watch(path, vim.tbl_extend('force', opts or {}, { uvflags = { recursive = true } }), callback)
end

-- The event loop uses inotify itself, so no other program is needed.
M.inotify = M.watchdirs

return M
