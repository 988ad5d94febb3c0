local api = vim.api

---@param name string
---@return function # that function of the module, which is loaded by the first call
local function switch(name)
  return function(...)
    return require('vim.treesitter._switch')[name](...)
  end
end

api.nvim_create_user_command('Highlight', switch('command'), {
  nargs = '?',
  bar = true,
  complete = switch('complete'),
  desc = 'Highlight this buffer: on, off, or as a language.',
})
api.nvim_create_user_command('Inspect', function(call)
  return call.bang and vim.print(vim.inspect_pos()) or vim.show_pos()
end, { bang = true, desc = 'Inspect highlights and extmarks at the cursor' })
api.nvim_create_user_command('InspectTree', function(call)
  local is_placed = call.mods ~= '' or call.count > 0
  local command = is_placed and ('%s %snew'):format(call.mods, call.count > 0 and call.count or '') or nil
  vim.treesitter.inspect_tree({ command = command })
end, { count = true, desc = 'Inspect treesitter language tree for buffer' })
api.nvim_create_user_command('EditQuery', function(call)
  vim.treesitter.query.edit(call.fargs[1])
end, { nargs = '?', desc = 'Edit treesitter query' })

vim.fn.plugin_function('highlight_stack', switch('stack'), {
  min = 2,
  max = 2,
  doc = 'highlight_stack({lnum}, {col}): the ids of the groups that tree-sitter gives a place, the last on top.',
})
vim.fn.plugin_function('highlight_unspelled', switch('unspelled'), {
  min = 1,
  max = 1,
  doc = 'highlight_unspelled({lnum}): the [start, end] byte offsets of the code in a line, which is not spell checked.',
})

-- After a reload.
for _, buffer in ipairs(api.nvim_list_bufs()) do
  if vim.b[buffer].highlight_language and api.nvim_buf_is_loaded(buffer) then
    vim.schedule(function()
      switch('resume')(buffer)
    end)
  end
end
