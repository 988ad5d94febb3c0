-- A terminal with no program shows what its channel is sent, and hands its input to a callback.
local Out, api = vim.fn.Out, vim.api
local typed, events = {}, {}
api.nvim_create_autocmd({ 'TermOpen', 'TermRequest' }, {
  callback = function(event)
    table.insert(events, event.data and event.data.sequence:sub(2) or event.event)
  end,
})
local channel = api.nvim_open_term(0, {
  on_input = function(_, _, _, data)
    table.insert(typed, data)
  end,
})
api.nvim_chan_send(channel, 'one\n\27[1mtwo\27]7;here\7\27]2;title\7\27[?2004h')
vim.wait(30000, function()
  return vim.fn.getline(2) == 'two' and #events == 2
end)
Out({ vim.fn.getline(1, 3), vim.bo.buftype, vim.bo.modifiable, vim.b.term_title, vim.fn.mode(1) })
vim.fn.setreg('a', 'put')
api.nvim_feedkeys('"ap', 'tx', false)
Out(table.concat(typed))
Out(events)

vim.cmd('enew')
local status
local job = vim.fn.jobstart({ 'sh', '-c', 'read x; echo "got $x"; exit 3' }, {
  term = true,
  on_exit = function(_, code)
    status = code
  end,
})
Out({ vim.bo.channel == job, vim.b.terminal_job_id == job, vim.fn.bufname():match('^term://.*//%d+:.*sh$') ~= nil })
vim.fn.chansend(job, 'it\n')
vim.wait(30000, function()
  return status and vim.fn.getline(4) ~= ''
end)
Out({ status, vim.fn.getline(1, 4) })
