-- :checkhealth vim.treesitter
local native = require('vim.treesitter._native')

local M = {}

function M.check()
  vim.health.start('Treesitter features')
  vim.health.info(('Parsers of ABI %d to %d are loaded'):format(native.oldest_abi, native.newest_abi))
  vim.health.start('Treesitter parsers')
  local seen = {}
  for _, path in ipairs(native.runtime_files('parser/*.so')) do
    local language = path:match('([^/]*)%.so$')
    local ok, grammar = pcall(native.load_grammar, path, language, 'tree_sitter_' .. language)
    if not ok then
      vim.health.error(grammar)
    else
      local note = seen[language] and ' (hidden by an earlier one)' or ''
      vim.health.ok(('%-16s ABI %d, %s%s'):format(language, grammar:inspect().abi_version, path, note))
    end
    seen[language] = true
  end
end

return M
