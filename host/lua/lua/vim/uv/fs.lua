-- The file calls of vim.uv. Each runs at once, or on a worker thread when its last argument is a function.
local host = require('vim._host')
local handle = require('vim.uv.handle')
local M = handle.uv

---@class (private) uv.Listing
---@field entries string[] a name and then its type, for each
---@field read integer
---@field batch integer

local Listing = {}
Listing.__index = Listing

---@param entries string[]
---@param batch integer?
---@return uv.Listing
local function listing(entries, batch)
  return setmetatable({ entries = entries, read = 0, batch = batch or 1 }, Listing)
end

---@param operation string
---@param shape fun(result: any): any, any?
---@param done function the last of the arguments
---@return table request
local function call_later(operation, shape, done, ...)
  local args, count = { ... }, select('#', ...)
  while args[count] ~= done do
    count = count - 1
  end
  local request, callback = handle.request('fs', done)
  host.fs_later(function(result, problem)
    if problem then
      return callback(problem, result)
    end
    callback(nil, shape(result))
  end, operation, unpack(args, 1, count - 1))
  return request
end

---@param operation string
---@param types string[] of the arguments that it needs
---@param shape (fun(result: any): any, any?)? turns the host's result into the caller's
---@return function
local function file_call(operation, types, shape)
  shape = shape or function(result)
    return result
  end
  local first_type, second_type = types[1], types[2]
  return function(...)
    local first, second, third, fourth, fifth = ...
    if type(first) ~= first_type or second_type and type(second) ~= second_type then
      handle.check(1, first, first_type)
      handle.check(2, second, second_type or type(second))
    end
    local last = fifth or fourth or third or second
    if type(last) ~= 'number' and vim.is_callable(last) then
      return call_later(operation, shape, last, ...)
    end
    local result, problem, code = host.fs(operation, ...)
    if problem then
      return result, problem, code
    end
    return shape(result)
  end
end

local PATH, FD, NUMBER = 'string', 'number', 'number'
for names, types in pairs({
  ['access lstat lutime mkdtemp readlink realpath rmdir stat statfs unlink utime'] = { PATH },
  ['copyfile link rename symlink'] = { PATH, PATH },
  ['chmod chown lchown mkdir'] = { PATH, NUMBER },
  ['close fdatasync fstat fsync futime write'] = { FD },
  ['fchmod fchown ftruncate read sendfile'] = { FD, NUMBER },
  open = { PATH },
}) do
  for operation in names:gmatch('%S+') do
    M['fs_' .. operation] = file_call(operation, types)
  end
end
M.fs_mkstemp = file_call('mkstemp', { PATH }, unpack)
M.fs_scandir = file_call('scandir', { PATH }, listing)

---@param scan uv.Listing
---@return string? name
---@return string? type
function M.fs_scandir_next(scan)
  local name = scan.entries[scan.read + 1]
  if name then
    scan.read = scan.read + 2
    return name, scan.entries[scan.read]
  end
  return nil
end

---@param path string
---@param callback function?
---@param batch integer? how many entries fs_readdir() gives at a time
function M.fs_opendir(path, callback, batch)
  return file_call('scandir', { PATH }, function(entries)
    return listing(entries, batch)
  end)(path, callback)
end

---@param result any
---@param callback function?
---@return any
local function deliver(result, callback)
  if not callback then
    return result
  end
  return handle.soon('fs', callback, nil, result)
end

---@param folder uv.Listing
---@param callback function?
function M.fs_readdir(folder, callback)
  local entries = {}
  while #entries < folder.batch and folder.entries[folder.read + 1] do
    local name, kind = M.fs_scandir_next(folder)
    entries[#entries + 1] = { name = name, type = kind }
  end
  return deliver(entries[1] and entries, callback)
end

---@param folder uv.Listing
---@param callback function?
function M.fs_closedir(folder, callback)
  folder.entries = {}
  return deliver(true, callback)
end

Listing.readdir, Listing.closedir = M.fs_readdir, M.fs_closedir
