-- vim.lsp.log: the file that takes what servers print, and at finer levels every message.
local M = { levels = {} }

local path = vim.fs.joinpath(vim.fn.stdpath('log'), 'lsp.log')
local threshold = vim.log.levels.WARN
---@type file*?
local file

---@type fun(value: any): string
local format = function(value)
  return vim.inspect(value, { newline = '' })
end

---@return file*?
local function open()
  local folder = vim.fs.dirname(path)
  -- This may be a fast event, in which mkdir() is refused.
  local missing = {}
  while not vim.uv.fs_stat(folder) and folder ~= vim.fs.dirname(folder) do
    table.insert(missing, 1, folder)
    folder = vim.fs.dirname(folder)
  end
  for _, each in ipairs(missing) do
    vim.uv.fs_mkdir(each, tonumber('700', 8))
  end
  return (io.open(path, 'a'))
end

for name, level in pairs(vim.log.levels) do
  M[name], M.levels[name], M.levels[level] = level, level, name
  if name ~= 'OFF' then
    ---Writes the values on one line, and says whether this level is logged.
    ---@return boolean
    M[name:lower()] = function(...)
      if level < threshold or select('#', ...) == 0 then
        return level >= threshold
      end
      local parts = { ('[%s][%s]'):format(name, os.date('%F %T')) }
      for index = 1, select('#', ...) do
        parts[index + 1] = format((select(index, ...)))
      end
      file = file or open()
      if file then
        file:write(table.concat(parts, '\t'), '\n')
        file:flush()
      end
      return true
    end
  end
end

---@return string
function M.get_filename()
  return path
end

---@param name string
function M._set_filename(name)
  if file then
    file:close()
  end
  path, file = name, nil
end

---@return integer
function M.get_level()
  return threshold
end

---@param level string|integer
function M.set_level(level)
  vim.validate('level', level, { 'string', 'number' })
  local key = type(level) == 'string' and level:upper() or level
  assert(M.levels[key], ('Invalid log level: %q'):format(level))
  threshold = type(key) == 'string' and M.levels[key] or key
end

---@param formatter fun(value: any): string
function M.set_format_func(formatter)
  vim.validate('formatter', formatter, 'callable')
  format = formatter
end

---@param level integer
---@return boolean
function M.should_log(level)
  return level >= threshold
end

return M
