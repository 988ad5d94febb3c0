-- :checkhealth vim.deprecated.
local M = {
  ---@type table<string, string> what vim.deprecate() has to say, by name
  used = {},
}

function M.check()
  if not next(M.used) then
    vim.health.ok('Nothing deprecated has been used')
  end
  for _, message in vim.spairs(M.used) do
    vim.health.warn(message)
  end
end

return M
