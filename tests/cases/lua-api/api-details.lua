-- What the API refuses, and the parts that it takes commands and mappings to have.
local Out, api = vim.fn.Out, vim.api
local function refusal(...)
  Out((select(2, pcall(...)):gsub('^.-:%d+: ', '')))
end
refusal(api.nvim_set_keymap, 'oa', 'x', 'y', {})
refusal(api.nvim_set_keymap, 'n', '', 'y', {})
refusal(api.nvim_create_autocmd, 'User', { command = '', callback = print })
refusal(api.nvim_create_autocmd, 'User', { command = '', group = 'none' })
refusal(api.nvim_set_hl, 0, 'Mine', { blend = 101 })
refusal(api.nvim_cmd, { cmd = 'set', range = { 1 } }, {})
refusal(api.nvim_parse_cmd, 'Nothing', {})
refusal(api.nvim_win_text_height, 0, { start_vcol = 0 })
refusal(api.nvim_set_vvar, 'count', 1)

api.nvim_buf_set_lines(0, 0, -1, true, { 'a', 'b', 'c', 'd', ('e'):rep(200) })
for _, line in ipairs({ '2delete x 2', 'buffer 3', 'silent! filter /x/ echo 1 2' }) do
  local parts = api.nvim_parse_cmd(line, {})
  Out({ parts.addr, parts.range or 0, parts.count or 0, parts.reg or 0, parts.args, parts.mods.filter.pattern })
end
Out(api.nvim_win_text_height(0, { start_row = 4, start_vcol = 90 }).all)

local namespace = api.nvim_create_namespace('')
api.nvim_buf_set_extmark(0, namespace, 1, 0, { end_row = 2, conceal_lines = '' })
vim.wo.conceallevel = 2
Out({ api.nvim_win_text_height(0, { end_row = 3 }).all, vim.fn.screenpos(0, 4, 1).row })

local float = api.nvim_open_win(0, false, { relative = 'editor', row = 3, col = 3, width = 9, height = 4, focusable = false })
vim.wo[float].winbar = 'bar'
vim.cmd('redraw')
Out({ api.nvim_win_get_config(float).mouse, api.nvim_win_get_height(float), vim.fn.winheight(float) })
vim.cmd('fclose')
Out(api.nvim_win_is_valid(float))

local folders = {}
api.nvim_create_autocmd('DirChanged', {
  callback = function()
    table.insert(folders, { vim.v.event.scope, vim.v.event.changed_window })
  end,
})
vim.cmd('split | lcd / | wincmd p')
Out(folders)
