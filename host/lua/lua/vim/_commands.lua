-- What :lua, :luado, luaeval(), `tenon -l` and worker threads run.
local api = vim.api
local M = {}

---@param code string
---@param name string
---@return function
local function compile(code, name)
  local chunk, problem = loadstring(code, name)
  return chunk or error(problem, 0)
end

---@param code string
---@param name string
---@return string? problem why it does not compile
function M.chunk(code, name)
  local chunk, problem = loadstring(code, name)
  if chunk then
    chunk()
  end
  return problem
end

---As `vim.print()`, but strings are quoted.
function M.show(...)
  local shown = { ... }
  for index = 1, select('#', ...) do
    shown[index] = vim.inspect(shown[index])
  end
  vim.print(unpack(shown))
end

---@param code string
---@return any
function M.execute(code, ...)
  local chunk, problem = loadstring(code, '<nvim>')
  return (chunk or error('Error loading lua: ' .. problem, 0))(...)
end

---@type table<string, function>
local expressions = setmetatable({}, { __mode = 'v' })

---@param expression string
---@param argument any
---@return any
function M.evaluate(expression, argument)
  local chunk = expressions[expression] or compile('local _A = ... return (' .. expression .. '\n)', '=luaeval()')
  expressions[expression] = chunk
  return chunk(argument)
end

---@param body string
---@param first integer
---@param last integer
---@return string? problem why it does not compile
function M.each_line(body, first, last)
  local transform, problem = loadstring('local line, linenr = ... ' .. body, ':luado')
  if not transform then
    return problem
  end
  local buffer = api.nvim_get_current_buf()
  for number = first, last do
    if api.nvim_get_current_buf() ~= buffer or number > api.nvim_buf_line_count(0) then
      return
    end
    local replacement = transform(vim.fn.getline(number), number)
    if type(replacement) == 'string' and number <= api.nvim_buf_line_count(0) then
      vim.fn.setline(number, replacement)
    end
  end
end

---What may stand for the last part of the name at the end of `text`, such as `vim.api.nvim_buf_`.
---@param text string
---@return string[]
function M.complete(text)
  local path, start = text:match('([%w_.]-)[.:]?([%w_]*)$')
  local owner = path == '' and _G or vim.tbl_get(_G, unpack(vim.split(path, '%.')))
  local names = type(owner) == 'table' and vim.tbl_keys(owner) or {}
  if owner == api or owner == vim.fn then
    names = vim.tbl_map(function(name)
      return (name:gsub('%(.*', ''))
    end, vim.fn.getcompletion(owner == api and 'nvim_' or '', 'function'))
  end
  return vim.iter(names):map(function(name)
    return type(name) == 'string' and vim.startswith(name, start) and name or nil
  end):totable()
end

---@param script string
---@param arguments string[]
function M.set_arguments(script, arguments)
  arguments[0] = script
  _G.arg = arguments
  io.stdout:setvbuf('no')
end

return M
