vim.api.nvim_create_user_command('Hello', function()
  require('__ID__').hello()
end, { desc = 'Say hello.' })
