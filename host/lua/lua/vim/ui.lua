-- vim.ui: prompts that plugins may replace.
local host = require('vim._host')
local M = {}

---@param opts { prompt: string?, default: string?, completion: string? }?
---@param on_confirm fun(text: string?) gets nil when the user cancels
function M.input(opts, on_confirm)
  vim.validate('on_confirm', on_confirm, 'function')
  opts = opts or {}
  local ok, text = pcall(vim.fn.input, {
    prompt = opts.prompt,
    default = opts.default,
    completion = opts.completion,
    cancelreturn = vim.NIL,
  })
  on_confirm(ok and text ~= vim.NIL and text or opts.cancelreturn)
end

---@generic T
---@param items T[]
---@param opts { prompt: string?, format_item: (fun(item: T): string)? }?
---@param on_choice fun(item: T?, index: integer?)
function M.select(items, opts, on_choice)
  vim.validate('on_choice', on_choice, 'function')
  opts = opts or {}
  local lines = { opts.prompt or 'Select one of:' }
  for index, item in ipairs(items) do
    lines[index + 1] = ('%d: %s'):format(index, (opts.format_item or tostring)(item))
  end
  local index = vim.fn.inputlist(lines)
  on_choice(items[index], items[index] ~= nil and index or nil)
end

---Opens a path or URL with the system's handler.
---@param path string
---@param opts { cmd: string[]? }?
---@return vim.SystemObj? process
---@return string? problem
function M.open(path, opts)
  local command = opts and opts.cmd
  for _, opener in ipairs({ 'xdg-open', 'open', 'wslview' }) do
    command = command or (vim.fn.executable(opener) == 1 and { opener })
  end
  if not command then
    return nil, 'vim.ui.open: no handler found (tried: xdg-open, open, wslview)'
  end
  local target = path:find('^%w+:') and path or vim.fs.abspath(path)
  return vim.system(vim.list_extend({ unpack(command) }, { target }), { detach = true, stdout = false, stderr = false })
end

return setmetatable({}, {
  __index = function(_, name)
    return host.overrides['ui.' .. name] or M[name]
  end,
  __newindex = function(_, name, replacement)
    host.claim_field('override', 'ui.' .. name)
    host.overrides['ui.' .. name] = replacement
  end,
})
