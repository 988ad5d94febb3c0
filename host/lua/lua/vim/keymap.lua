-- vim.keymap: mappings for several modes at once, to keys or to functions.
local api = vim.api
local M = {}

---@param modes string|string[]
---@return string[]
local function as_list(modes)
  vim.validate('mode', modes, { 'string', 'table' })
  return type(modes) == 'table' and modes or { modes }
end

---@param opts { buffer: (integer|boolean)? }?
---@return (integer|false)?
local function buffer_of(opts)
  return opts and (opts.buffer == true and 0 or opts.buffer)
end

---@param modes string|string[]
---@param lhs string
---@param rhs string|function
---@param opts table? the options of nvim_set_keymap(), with `buffer` and `remap`
function M.set(modes, lhs, rhs, opts)
  vim.validate('lhs', lhs, 'string')
  vim.validate('rhs', rhs, { 'string', 'function' })
  vim.validate('opts', opts, 'table', true)
  local buffer = buffer_of(opts)
  opts = vim.tbl_extend('force', {}, opts or {})
  opts.noremap, opts.remap, opts.buffer = not opts.remap, nil, nil
  if opts.expr and opts.replace_keycodes == nil then
    opts.replace_keycodes = true
  end
  if type(rhs) == 'function' then
    opts.callback, rhs = rhs, ''
  end
  for _, mode in ipairs(as_list(modes)) do
    if buffer then
      api.nvim_buf_set_keymap(buffer, mode, lhs, rhs, opts)
    else
      api.nvim_set_keymap(mode, lhs, rhs, opts)
    end
  end
end

---@param modes string|string[]
---@param lhs string
---@param opts { buffer: (integer|boolean)? }?
function M.del(modes, lhs, opts)
  local buffer = buffer_of(opts)
  for _, mode in ipairs(as_list(modes)) do
    if buffer then
      api.nvim_buf_del_keymap(buffer, mode, lhs)
    else
      api.nvim_del_keymap(mode, lhs)
    end
  end
end

return M
