local Out = vim.fn.Out
local api, fn = vim.api, vim.fn
local function await(done)
  assert(vim.wait(30000, done))
end
local heard = {}
api.nvim_create_autocmd({ 'ChanOpen', 'ChanInfo' }, {
  callback = function(event)
    heard[event.event] = true
  end,
})

local text, ended = '', false
local job = fn.jobstart({ 'cat' }, {
  on_stdout = function(_, lines)
    text = text .. table.concat(lines)
  end,
  on_exit = function()
    ended = true
  end,
})
Out({ fn.jobpid(job) > 0, api.nvim_get_chan_info(job).stream })
fn.jobsend(job, 'one ')
api.nvim_chan_send(job, 'two')
fn.jobclose(job, 'stdin')
await(function()
  return ended
end)
Out(text)

text = ''
job = fn.jobstart({ 'sh', '-c', 'read line; stty size' }, {
  pty = true,
  on_stdout = function(_, lines)
    text = text .. table.concat(lines)
  end,
})
fn.jobresize(job, 33, 11)
fn.chansend(job, '\n')
await(function()
  return text:find('11 33') ~= nil
end)

local address = fn.serverstart('./socket')
Out(vim.list_contains(fn.serverlist(), address))
local channel = fn.sockconnect('pipe', address, { rpc = true })
fn.rpcnotify(channel, 'nvim_set_client_info', 'own', vim.empty_dict(), 'remote', vim.empty_dict(), vim.empty_dict())
fn.rpcnotify(channel, 'nvim_exec_lua', 'vim.g.first = ...', { 1 })
fn.rpcnotify(channel, 'nvim_execute_lua', 'vim.g.second = ...', { 2 })
await(function()
  return vim.g.second ~= nil and heard.ChanInfo
end)
Out({ vim.g.first, vim.g.second, heard.ChanOpen, fn.serverstop(address) })

job = fn.rpcstart(vim.v.progpath, { '-u', 'NONE', '-i', 'NONE', '--headless', '--embed' })
Out({ fn.rpcrequest(job, 'nvim_eval', '6 * 7'), fn.rpcstop(job), type(fn.api_info().functions) })
