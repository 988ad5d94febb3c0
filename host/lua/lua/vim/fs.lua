-- vim.fs: path text, walking folders and searching.
local uv = vim.uv
local M = {}

local SLASH, DOT = ('/.'):byte(1, 2)

---Loops and plain searches are compiled to machine code, and patterns are not.
---@param path string
---@return integer # 0 if there is none
local function last_slash(path)
  local at = #path
  while at > 0 and path:byte(at) ~= SLASH do
    at = at - 1
  end
  return at
end

---@param path string?
---@return string?
function M.basename(path)
  return path and path:sub(last_slash(path) + 1)
end

---@param path string?
---@return string?
function M.dirname(path)
  if not path then
    return nil
  end
  local slash = last_slash(path)
  return slash == 0 and '.' or slash == 1 and '/' or path:sub(1, slash - 1)
end

---@return string
function M.joinpath(...)
  local path = table.concat({ ... }, '/')
  return path:find('//', 1, true) and path:gsub('//+', '/') or path
end

---@param path string
---@return string
local function expand_home(path)
  return (path == '~' or path:sub(1, 2) == '~/') and (uv.os_homedir() or '~'):gsub('/$', '') .. path:sub(2) or path
end

---@param path string
---@param opts { expand_env: boolean? }?
---@return string
function M.normalize(path, opts)
  vim.validate('path', path, 'string')
  if path == '' then
    return ''
  end
  path = expand_home(path)
  if (not opts or opts.expand_env ~= false) and path:find('$', 1, true) then
    path = path:gsub('%$([%w_]+)', uv.os_getenv)
  end
  local has_plain_ends = path ~= '' and path:byte() ~= DOT and path:byte(-1) ~= SLASH
  if has_plain_ends and not path:find('//', 1, true) and not path:find('/.', 1, true) then
    return path
  end
  local root, parts = path:match('^//%f[^/]') or path:byte() == SLASH and '/' or '', {}
  for _, part in ipairs(vim.split(path, '/')) do
    if part == '..' and #parts > 0 and parts[#parts] ~= '..' then
      parts[#parts] = nil
    elseif part ~= '' and part ~= '.' and (part ~= '..' or root == '') then
      parts[#parts + 1] = part
    end
  end
  path = root .. table.concat(parts, '/')
  return path == '' and '.' or path
end

---@param path string
---@return string
function M.abspath(path)
  path = expand_home(path)
  return path:sub(1, 1) == '/' and path or M.joinpath(uv.cwd(), path)
end

---@param base string
---@param target string
---@return string? # nil when `target` is not inside `base`
function M.relpath(base, target)
  base, target = M.normalize(M.abspath(base)), M.normalize(M.abspath(target))
  local prefix = base:gsub('/$', '') .. '/'
  return base == target and '.' or vim.startswith(target, prefix) and target:sub(#prefix + 1) or nil
end

---@param start string
---@return fun(_, path: string): string?, nil, string
function M.parents(start)
  return function(_, path)
    local parent = M.dirname(path)
    return parent ~= path and parent or nil
  end, nil, start
end

---Walks a folder, level by level.
---@param path string
---@param opts { depth: number?, skip: (fun(name: string): boolean)?, follow: boolean? }?
---@return fun(): string?, string?
function M.dir(path, opts)
  opts, path = opts or {}, M.normalize(path)
  local waiting = {}
  local folder, scan = { prefix = '', level = 1 }, uv.fs_scandir(path)
  local function descends(name, kind)
    if kind == 'link' and opts.follow then
      kind = (uv.fs_stat(M.joinpath(path, name)) or {}).type
    end
    return kind == 'directory' and folder.level < (opts.depth or 1) and not (opts.skip and opts.skip(name) == false)
  end
  return function()
    while folder do
      local name, kind
      if scan then
        name, kind = uv.fs_scandir_next(scan)
      end
      if name then
        name = folder.prefix .. name
        if descends(name, kind) then
          waiting[#waiting + 1] = { prefix = name .. '/', level = folder.level + 1 }
        end
        return name, kind
      end
      folder = table.remove(waiting, 1)
      scan = folder and uv.fs_scandir(M.joinpath(path, folder.prefix))
    end
  end
end

---@alias vim.fs.Names string|string[]|fun(name: string, path: string): boolean

---@param folder string
---@return { [1]: string, [2]: string }[] # names with their types
local function entries_of(folder)
  local entries = {}
  for name, kind in M.dir(folder) do
    entries[#entries + 1] = { name, kind }
  end
  return entries
end

---The entries of `folder` that `names` asks for.
---@param folder string
---@param names vim.fs.Names
---@param kind string?
---@param entries { [1]: string, [2]: string }[]? those of the folder, if they have been read
---@return string[]
local function matches_in(folder, names, kind, entries)
  local found = {}
  if type(names) == 'function' then
    for _, entry in ipairs(entries or entries_of(folder)) do
      local name, its_kind = entry[1], entry[2]
      found[#found + 1] = (not kind or kind == its_kind) and names(name, folder) and M.joinpath(folder, name) or nil
    end
    return found
  end
  for _, name in ipairs(type(names) == 'table' and names or { names }) do
    local stat = uv.fs_stat(M.joinpath(folder, name))
    found[#found + 1] = stat and (not kind or kind == stat.type) and M.joinpath(folder, name) or nil
  end
  return found
end

---@param names vim.fs.Names
---@param opts { path: string?, upward: boolean?, stop: string?, type: string?, limit: number?, follow: boolean? }?
---@return string[]
function M.find(names, opts)
  opts = opts or {}
  local start, limit, found = opts.path or uv.cwd(), opts.limit or 1, {}
  local waiting, searched = { start }, 0
  while searched < #waiting and #found < limit do
    searched = searched + 1
    local folder = waiting[searched]
    local entries = not opts.upward and entries_of(folder) or nil
    vim.list_extend(found, matches_in(folder, names, opts.type, entries))
    local parent = opts.upward and M.dirname(folder)
    if parent and parent ~= folder and parent ~= opts.stop then
      waiting[#waiting + 1] = parent
    end
    for _, entry in ipairs(entries or {}) do
      if entry[2] == 'directory' or (entry[2] == 'link' and opts.follow) then
        waiting[#waiting + 1] = M.joinpath(folder, entry[1])
      end
    end
  end
  return vim.list_slice(found, 1, math.min(limit, #found))
end

---The nearest folder above a file or buffer that holds a marker.
---@param source string|integer
---@param marker vim.fs.Names|vim.fs.Names[] earlier markers of a list win
---@return string?
function M.root(source, marker)
  if type(source) == 'number' then
    source = vim.bo[source].buftype == '' and vim.api.nvim_buf_get_name(source) or uv.cwd()
  end
  for _, names in ipairs(type(marker) == 'table' and marker or { marker }) do
    local found = M.find(names, { path = M.normalize(M.abspath(source)), upward = true })[1]
    if found then
      return M.dirname(found)
    end
  end
end

---@param path string
---@param opts { recursive: boolean?, force: boolean? }?
function M.rm(path, opts)
  opts = opts or {}
  local stat, problem, code = uv.fs_lstat(path)
  if not stat then
    assert(opts.force and code == 'ENOENT', problem)
  elseif stat.type ~= 'directory' then
    assert(uv.fs_unlink(path))
  else
    assert(opts.recursive, path .. ' is a directory')
    for name in uv.fs_scandir_next, assert(uv.fs_scandir(path)) do
      M.rm(M.joinpath(path, name), opts)
    end
    assert(uv.fs_rmdir(path))
  end
end

return M
