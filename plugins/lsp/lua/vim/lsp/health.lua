-- :checkhealth vim.lsp
local health = vim.health
local log = require('vim.lsp.log')

local M = {}

local LARGE_LOG_BYTES = 100 * 1000 * 1000

---@param heading string
---@param fields table<string, any>
---@return string
local function describe(heading, fields)
  local lines = { heading }
  for name, value in vim.spairs(fields) do
    local text = type(value) == 'string' and value or vim.inspect(value, { newline = ' ', indent = '' })
    lines[#lines + 1] = ('- %s: %s'):format(name, text)
  end
  return table.concat(lines, '\n')
end

local function check_log()
  health.start('vim.lsp: Log')
  local stat = vim.uv.fs_stat(log.get_filename())
  local size = stat and stat.size or 0
  health.info('Level: ' .. log.levels[log.get_level()]);
  (size > LARGE_LOG_BYTES and health.warn or health.info)(('%s has %d KB'):format(log.get_filename(), size / 1000))
  if log.get_level() < log.levels.WARN then
    health.warn('This level slows the editor down and fills the disk.')
  end
end

local function check_clients()
  health.start('vim.lsp: Active Clients')
  local clients = vim.lsp.get_clients()
  for _, client in ipairs(clients) do
    health.info(describe(('%s (id: %d)'):format(client.name, client.id), {
      ['Attached buffers'] = table.concat(vim.tbl_keys(client.attached_buffers), ', '),
      Command = client.config.cmd,
      ['Position encoding'] = client.offset_encoding,
      ['Root directory'] = client.root_dir,
      Settings = client.settings,
      Version = client.server_info and client.server_info.version,
    }))
  end
  if #clients == 0 then
    health.info('No active clients')
  end
end

local function check_configurations()
  health.start('vim.lsp: Enabled Configurations')
  for name in vim.spairs(vim.lsp._enabled_configs) do
    local config = vim.lsp.config[name]
    if not config then
      health.warn(("'%s' has no configuration"):format(name), 'Give it one with vim.lsp.config().')
    elseif type(config.cmd) == 'table' and vim.fn.executable(config.cmd[1]) == 0 then
      health.warn(("'%s' is not executable, so %s is not started"):format(config.cmd[1], name))
    else
      health.ok(describe(name, { cmd = config.cmd, filetypes = config.filetypes, root_markers = config.root_markers }))
    end
  end
end

function M.check()
  check_log()
  check_clients()
  check_configurations()
end

return M
