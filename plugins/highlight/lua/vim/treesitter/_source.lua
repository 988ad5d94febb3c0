-- The native copy of a buffer's text, which all of its parsers share.
local api = vim.api
local native = require('vim.treesitter._native')

local M = {}

---@class (private) vim.treesitter.Source
---@field text userdata
---@field readers table<vim.treesitter.LanguageTree, true> weak

---@type table<integer, vim.treesitter.Source> by buffer
M.followed = {}

---@param buffer integer?
---@return integer
function M.resolve(buffer)
  vim.validate('bufnr', buffer, 'number', true)
  return (buffer == nil or buffer == 0) and api.nvim_get_current_buf() or buffer
end

---@param buffer integer
---@return vim.treesitter.Source
function M.follow(buffer)
  if M.followed[buffer] then
    return M.followed[buffer]
  end
  local source = { text = native.new_text(''), readers = setmetatable({}, { __mode = 'k' }) }
  local function replace(first, last, new_last)
    local edit = { source.text:replace(first, last, api.nvim_buf_get_lines(buffer, first, new_last, false)) }
    for _, reader in ipairs(vim.tbl_keys(source.readers)) do
      reader:_on_edit(edit)
    end
  end
  replace(0, 0, -1)
  M.followed[buffer] = source
  api.nvim_buf_attach(buffer, false, {
    on_lines = function(_, _, _, first, last, new_last)
      -- A buffer without lines still has an empty one.
      local is_emptied = new_last == 0 and api.nvim_buf_line_count(buffer) == 1
      replace(first, is_emptied and -1 or last, is_emptied and 1 or new_last)
    end,
    on_reload = function()
      replace(0, -1, -1)
    end,
    on_detach = function()
      M.followed[buffer] = nil
      for _, reader in ipairs(vim.tbl_keys(source.readers)) do
        reader:_on_detach()
      end
    end,
  })
  return source
end

local last_string, last_text

---@param source integer|string
---@return userdata
function M.text_of(source)
  if type(source) == 'number' then
    return M.follow(M.resolve(source)).text
  elseif source ~= last_string then
    last_string, last_text = source, native.new_text(source)
  end
  return last_text
end

return M
