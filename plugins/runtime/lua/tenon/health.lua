-- :checkhealth tenon
local fn, health = vim.fn, vim.health

local M = {}

local FEW_WATCHES = 8192

---@param programs string[]
---@return string?
local function first_installed(programs)
  return vim.iter(programs):find(function(program)
    return fn.executable(program) == 1
  end)
end

---@param purpose string
---@param programs string[] any one of them will do
---@param remedy string
local function check_program(purpose, programs, remedy)
  local found = first_installed(programs)
  if found then
    health.ok(('%s: %s'):format(purpose, found))
  else
    health.warn(('%s: there is no %s'):format(purpose, table.concat(programs, ' or ')), remedy)
  end
end

local function check_terminal()
  health.start('Terminal')
  local term, locale = vim.env.TERM or '', vim.env.LC_ALL or vim.env.LC_CTYPE or vim.env.LANG or ''
  if term == '' or term == 'dumb' then
    health.warn('$TERM does not name a terminal that can move its cursor', 'Set it to xterm-256color.')
  else
    health.ok('$TERM is ' .. term)
  end
  if vim.o.termguicolors then
    health.ok('True colour is on')
  else
    health.warn('Only 256 colours are used', "If the terminal has more, set $COLORTERM=truecolor or 'termguicolors'.")
  end
  if not locale:lower():find('utf%-?8') then
    health.warn('The locale is not UTF-8, but tenon writes that', 'Set $LANG to a locale such as C.UTF-8.')
  end
end

local function check_clipboard()
  health.start('Clipboard')
  local programs = vim.env.WAYLAND_DISPLAY and { 'wl-copy' } or vim.env.DISPLAY and { 'xclip', 'xsel' } or { 'pbcopy' }
  if vim.env.WAYLAND_DISPLAY or vim.env.DISPLAY or first_installed(programs) then
    check_program('The registers + and *', programs, 'Install it: wl-clipboard on Wayland, xclip on X11.')
  else
    health.warn('There is no display: copied text is offered to the terminal', "Paste with the terminal's own key.")
  end
end

local function check_watches()
  health.start('Watching files')
  local limit_file = '/proc/sys/fs/inotify/max_user_watches'
  local limit = fn.filereadable(limit_file) == 1 and tonumber(fn.readfile(limit_file)[1]) or nil
  if limit and limit < FEW_WATCHES then
    health.warn(('The system allows only %d watches'):format(limit), 'Raise fs.inotify.max_user_watches with sysctl.')
  else
    health.ok(limit and ('The system allows %d watches'):format(limit) or 'No limit on watches is known')
  end
end

local function check_tools()
  health.start('Compilers and tools')
  check_program('Installing packs', { 'git' }, 'Install git.')
  check_program('Building Rust plugins', { 'cargo' }, 'Install Rust with rustup, or use prebuilt plugins.')
  check_program('Building C plugins and parsers', { 'cc', 'gcc', 'clang' }, 'Install a C compiler.')
end

local function check_servers()
  health.start('Language servers')
  local enabled = package.loaded['vim.lsp'] and vim.tbl_keys(vim.lsp._enabled_configs) or {}
  if #enabled == 0 then
    health.info('None is enabled; see :help lsp.txt')
  end
  table.sort(enabled)
  for _, name in ipairs(enabled) do
    local command = (vim.lsp.config[name] or {}).cmd
    if type(command) == 'table' then
      check_program(name, { command[1] }, 'Install it, or correct `cmd` in its configuration.')
    end
  end
end

local function check_plugins()
  health.start('Plugins')
  local failed = vim.tbl_filter(function(plugin)
    return plugin.state == 'failed'
  end, fn.plugin_info())
  for _, plugin in ipairs(failed) do
    health.error(('%s: %s'):format(plugin.name, plugin.error), 'Mend it, then run :PluginReload ' .. plugin.name)
  end
  if #failed == 0 then
    health.ok('None has failed')
  end
end

function M.check()
  check_terminal()
  check_clipboard()
  check_watches()
  check_tools()
  check_servers()
  check_plugins()
end

return M
