-- Extmarks stay on moved lines through undo and redo, and each %#Group# of a status line starts an entry.
local api, Out = vim.api, vim.fn.Out
local namespace = api.nvim_create_namespace('n')

local function places()
  return vim.tbl_map(function(id)
    return api.nvim_buf_get_extmark_by_id(0, namespace, id, {})
  end, { 1, 2, 3, 4 })
end

for _, command in ipairs({ '1move 2', '3,4move 0', '1,2move $', 'global/^/move 0' }) do
  vim.cmd('enew!')
  api.nvim_buf_set_lines(0, 0, -1, true, { 'one', 'two', 'three', 'four' })
  vim.o.undolevels = vim.o.undolevels
  for id = 1, 4 do
    api.nvim_buf_set_extmark(0, namespace, id - 1, 1, { id = id })
  end
  for _, step in ipairs({ command, 'undo', 'redo', 'undo' }) do
    vim.cmd('silent ' .. step)
    Out(places())
  end
end

api.nvim_set_hl(0, 'A', { bold = true })
local line = api.nvim_eval_statusline('%#A#left%#A#%=%#A#right', { maxwidth = 20, highlights = true })
Out(vim.tbl_map(function(entry)
  return entry.start
end, line.highlights))
