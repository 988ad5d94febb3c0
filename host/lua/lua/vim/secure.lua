-- vim.secure: reading only the files that the user has trusted, by the same list as :trust.
local M = {}

---@param path string
---@return string?
local function content_of(path)
  local file = io.open(path, 'rb')
  local text = file and file:read('*a')
  return file and file:close() and text or nil
end

---@param path string
---@return (string|true)? # the content of a file, or true for a folder; nothing unless it is trusted
function M.read(path)
  vim.validate('path', path, 'string')
  local real = vim.uv.fs_realpath(vim.fs.normalize(path))
  local content = real and (vim.fn.isdirectory(real) == 1 or content_of(real))
  if not content then
    return nil
  end
  local verdict = vim.fn.trust_verdict(real, content ~= true and content or '')
  if verdict == '' then
    local choice = vim.fn.confirm(real .. ' is not trusted.', '&ignore\n&view\n&deny\n&allow', 1)
    verdict = ({ [3] = 'deny', [4] = 'allow' })[choice]
    if verdict then
      vim.fn.trust_set(real, verdict, content ~= true and content or '')
    elseif choice == 2 then
      vim.cmd.sview({ real, magic = { file = false } })
    end
  end
  return verdict == 'allow' and content or nil
end

---@param opts { action: 'allow'|'deny'|'remove', path: string?, bufnr: integer? }
---@return boolean succeeded
---@return string # the full path, or what went wrong
function M.trust(opts)
  vim.validate('path', opts.path, 'string', true)
  vim.validate('bufnr', opts.bufnr, 'number', true)
  vim.validate('action', opts.action, function(action)
    return action == 'allow' or action == 'deny' or action == 'remove'
  end, [["allow" or "deny" or "remove"]])
  assert(not (opts.path and opts.bufnr), '"path" and "bufnr" are mutually exclusive')
  assert(opts.path or opts.bufnr, 'one of "path" or "bufnr" is required')
  assert(not (opts.path and opts.action == 'allow'), '"path" is not valid when action is "allow"')
  local name = opts.path or vim.api.nvim_buf_get_name(opts.bufnr)
  if name == '' then
    return false, 'buffer is not associated with a file'
  end
  local real = vim.uv.fs_realpath(vim.fs.normalize(name))
  if not real then
    return false, 'invalid path: ' .. name
  elseif opts.action == 'allow' and vim.bo[opts.bufnr].modified then
    return false, 'the buffer differs from its file'
  end
  vim.fn.trust_set(real, opts.action, content_of(real) or '')
  return true, real
end

return M
