-- :LanguageServers, which turns on the usual servers without a configuration.
local M = {}

-- Named as nvim-lspconfig names them, so that its settings and the user's take their place.
local SERVERS = {
  clangd = {
    cmd = { 'clangd' },
    filetypes = { 'c', 'cpp', 'objc', 'objcpp', 'cuda' },
    root_markers = { { 'compile_commands.json', 'compile_flags.txt', '.clangd' }, '.git' },
  },
  gopls = {
    cmd = { 'gopls' },
    filetypes = { 'go', 'gomod', 'gowork' },
    root_markers = { 'go.work', 'go.mod', '.git' },
  },
  lua_ls = {
    cmd = { 'lua-language-server' },
    filetypes = { 'lua' },
    root_markers = { { '.luarc.json', '.luarc.jsonc' }, '.git' },
  },
  pyright = {
    cmd = { 'pyright-langserver', '--stdio' },
    filetypes = { 'python' },
    root_markers = { { 'pyrightconfig.json', 'pyproject.toml', 'setup.py' }, '.git' },
  },
  rust_analyzer = {
    cmd = { 'rust-analyzer' },
    filetypes = { 'rust' },
    root_markers = { 'Cargo.lock', 'Cargo.toml', 'rust-project.json' },
  },
  ts_ls = {
    cmd = { 'typescript-language-server', '--stdio' },
    filetypes = { 'javascript', 'javascriptreact', 'typescript', 'typescriptreact' },
    root_markers = { { 'tsconfig.json', 'jsconfig.json', 'package.json' }, '.git' },
  },
}

---@type table<string, fun()>
local actions = {}

function actions.on()
  local found = {}
  for name, usual in pairs(SERVERS) do
    local config = vim.tbl_extend('keep', vim.lsp.config[name] or {}, usual)
    if type(config.cmd) == 'function' or vim.fn.executable(config.cmd[1]) == 1 then
      vim.lsp.config[name] = config
      found[#found + 1] = name
    end
  end
  vim.lsp.enable(found)
end

function actions.off()
  vim.lsp.enable(vim.tbl_keys(SERVERS), false)
end

function actions.restart()
  for _, client in ipairs(vim.lsp.get_clients({ _uninitialized = true })) do
    local buffers = vim.tbl_keys(client.attached_buffers)
    client:stop(true)
    for _, buffer in ipairs(buffers) do
      vim.lsp.start(client.config, { bufnr = buffer })
    end
  end
  -- Those that have crashed.
  vim.lsp.enable(vim.tbl_keys(vim.lsp._enabled_configs))
end

actions[''] = function()
  local lines = vim.tbl_map(function(client)
    local count = vim.tbl_count(client.attached_buffers)
    return ('%s in %s: %d buffer%s'):format(
      client.name,
      client.root_dir or 'no project',
      count,
      count == 1 and '' or 's'
    )
  end, vim.lsp.get_clients())
  print(#lines > 0 and table.concat(lines, '\n') or 'No language server is running')
end

---@param word string
function M.command(word)
  if actions[word] then
    actions[word]()
  else
    vim.notify('E475: Invalid argument: ' .. word, vim.log.levels.ERROR)
  end
end

return M
