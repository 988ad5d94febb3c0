-- specified: Neovim enters Terminal mode only for typed keys.
local Out, heard = vim.fn.Out, {}
vim.api.nvim_create_autocmd({ 'TermEnter', 'TermLeave', 'TermClose', 'TextChangedT' }, {
  callback = function(event)
    heard[event.event] = true
  end,
})
local job = vim.fn.termopen({ 'cat' })
vim.bo.scrollback = 5
vim.fn.feedkeys('i\28\14', 'tx')
vim.fn.jobstop(job)
vim.wait(30000, function()
  return heard.TermClose
end)
Out({ heard.TermEnter, heard.TermLeave, heard.TermClose, vim.bo.scrollback })
