vim.api.nvim_create_user_command('LanguageServers', function(call)
  require('vim.lsp._usual').command(call.args)
end, {
  nargs = '?',
  bar = true,
  desc = 'Turn the usual language servers on PATH on or off, restart all servers, or list those that run.',
  complete = function(typed)
    return vim.tbl_filter(function(word)
      return vim.startswith(word, typed)
    end, { 'on', 'off', 'restart' })
  end,
})
