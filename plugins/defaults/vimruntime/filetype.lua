-- This folder stands in for Neovim's $VIMRUNTIME. Plugin managers that take over loading, like lazy.nvim, source this
-- file and skip after/plugin. They also put the folder on 'runtimepath', so `:filetype on` sources it again.
if not vim.g.defaults_did_filetype then
  vim.g.defaults_did_filetype = true
  vim.cmd('filetype plugin indent on')
end
