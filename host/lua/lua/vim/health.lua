-- vim.health: the reports that plugins give for :checkhealth.
local M = {}

---@type string[]
local report = {}

---@param label string
---@return fun(message: string, ...: string|string[]) # the further arguments are advice
local function reporter(label)
  return function(message, ...)
    vim.list_extend(report, vim.split('- ' .. label .. message:gsub('\n', '\n  '), '\n'))
    for _, advice in ipairs(vim.tbl_flatten({ ... })) do
      vim.list_extend(report, vim.split('  - ADVICE: ' .. advice, '\n'))
    end
  end
end

M.info, M.ok, M.warn, M.error = reporter(''), reporter('OK '), reporter('WARNING '), reporter('ERROR ')

---@param section string
function M.start(section)
  vim.list_extend(report, { '', section .. ' ~' })
end

---@param name string a plugin's module, or `*`
---@return string[]
local function plugins_with_checks(name)
  local found = { (name == '*' or name == 'vim.deprecated') and 'vim.deprecated' or nil }
  for _, ending in ipairs({ '/health.lua', '/health/init.lua' }) do
    for _, path in ipairs(vim.api.nvim_get_runtime_file('lua/' .. name:gsub('%.', '/') .. ending, true)) do
      found[#found + 1] = path:sub(1, -#ending - 1):match('.*/lua/(.*)'):gsub('/', '.')
    end
  end
  return found
end

---Runs the checks of the named plugins, or of all, and shows the report in a new tab page.
---@param names string
function M._check(names)
  report = {}
  for name in (names == '' and '*' or names):gmatch('%S+') do
    local plugins = plugins_with_checks(name)
    if #plugins == 0 then
      M.error(('No healthcheck found for "%s"'):format(name))
    end
    for _, plugin in ipairs(plugins) do
      vim.list_extend(report, { '', '== ' .. plugin .. ' ==' })
      local ok, problem = pcall(function()
        require(plugin .. '.health').check()
      end)
      if not ok then
        M.error('The check failed: ' .. tostring(problem))
      end
    end
  end
  vim.cmd('tabnew | setlocal buftype=nofile bufhidden=wipe filetype=checkhealth')
  vim.api.nvim_buf_set_lines(0, 0, -1, true, report)
end

return M
