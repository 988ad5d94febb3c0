-- What :lua, :luado, luaeval(), `tenon -l` and worker threads run.
local api = vim.api
local M = {}

---@param code string
---@param name string
---@param heading string of the message if it does not compile
---@return function
local function compile(code, name, heading)
  local chunk, problem = loadstring(code, name)
  return chunk or error(heading .. problem, 0)
end

---A tail call, so that a traceback ends with the user's code.
---@param code string
---@param name string
---@param heading string
function M.chunk(code, name, heading)
  return compile(code, name, heading)()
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
  return compile(code, '<nvim>', 'E5107: Error loading lua: ')(...)
end

---@type table<string, function>
local expressions = setmetatable({}, { __mode = 'v' })

---@param expression string
---@param argument any
---@return any
function M.evaluate(expression, argument)
  local chunk = expressions[expression]
    or compile('local _A = ... return (' .. expression .. '\n)', 'luaeval()', 'E5107: Error loading lua ')
  expressions[expression] = chunk
  return chunk(argument)
end

---@param body string
---@param first integer
---@param last integer
function M.each_line(body, first, last)
  local transform = compile('local line, linenr = ... ' .. body, ':luado', 'E5109: Error loading lua: ')
  local buffer = api.nvim_get_current_buf()
  for number = first, last do
    if api.nvim_get_current_buf() ~= buffer or number > api.nvim_buf_line_count(0) then
      return
    end
    local replacement = transform(vim.fn.getline(number), number)
    local is_text = type(replacement) == 'string' or type(replacement) == 'number'
    if is_text and number <= api.nvim_buf_line_count(0) then
      api.nvim_buf_set_text(0, number - 1, 0, number - 1, -1, { (tostring(replacement):gsub('\n', '\0')) })
    end
  end
end

-- These are fields of `vim` only once they are used.
local MODULES = 'F base64 diagnostic filetype fs glob health hl inspect iter json keymap loader lpeg lsp mpack '
  .. 're secure snippet spell text treesitter ui uv version'

---What may stand for the last part of the name at the end of `text`, such as `vim.api.nvim_buf_`.
---@param text string
---@return string[]
function M.complete(text)
  local path, start = text:match('([%w_.]-)[.:]?([%w_]*)$')
  local owner = path == '' and _G or vim.tbl_get(_G, unpack(vim.split(path, '%.')))
  local names = type(owner) == 'table' and vim.tbl_keys(owner) or {}
  if owner == vim then
    names = vim.tbl_keys(vim.tbl_extend('keep', require('vim._init'), vim))
    for name in MODULES:gmatch('%S+') do
      names[#names + 1] = rawget(vim, name) == nil and name or nil
    end
  elseif owner == api or owner == vim.fn then
    names = vim.tbl_map(function(name)
      return (name:gsub('%(.*', ''))
    end, vim.fn.getcompletion(owner == api and 'nvim_' or '', 'function'))
  end
  local matches = vim.tbl_filter(function(name)
    return type(name) == 'string' and vim.startswith(name, start)
  end, names)
  table.sort(matches)
  return matches
end

---`debug.debug()`, at the editor's own prompt.
function M.debug()
  while true do
    local line = vim.fn.input('lua_debug> ')
    if line == '' or line == 'cont' then
      return
    end
    local chunk, problem = loadstring(line, '=(debug command)')
    local succeeded, failure = pcall(chunk or error, problem, 0)
    if not succeeded then
      local heading = chunk and 'E5116: Error while calling' or 'E5115: Error while loading'
      api.nvim_echo({ { heading .. ' debug string: ' .. tostring(failure) } }, true, { err = true })
    end
  end
end

---@param script string
---@param arguments string[]
function M.set_arguments(script, arguments)
  arguments[0] = script
  _G.arg = arguments
  io.stdout:setvbuf('no')
end

return M
