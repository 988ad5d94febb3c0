-- vim.system(): running a command, with a callback or by waiting.
local uv = vim.uv

local TIMED_OUT_CODE = 124

---@class vim.SystemCompleted
---@field code integer
---@field signal integer
---@field stdout string?
---@field stderr string?

---@class vim.SystemObj
---@field cmd string[]
---@field pid integer
---@field private process uv.Process
---@field private stdin uv.Pipe?
---@field private result vim.SystemCompleted?
---@field private timed_out boolean?
local SystemObj = {}
SystemObj.__index = SystemObj

---@param signal integer|string
function SystemObj:kill(signal)
  self.process:kill(signal)
end

---@return boolean
function SystemObj:is_closing()
  return self.process:is_closing()
end

---@param data (string|string[])? nil closes the command's input
function SystemObj:write(data)
  local stdin = assert(self.stdin, 'stdin has not been opened on this object')
  if type(data) == 'table' then
    stdin:write(#data > 0 and table.concat(data, '\n') .. '\n' or '')
  elseif data then
    stdin:write(data)
  else
    stdin:shutdown()
  end
end

---@param timeout integer? milliseconds, after which the command is killed
---@return vim.SystemCompleted
function SystemObj:wait(timeout)
  local function done()
    return self.result ~= nil
  end
  if not vim.wait(timeout or math.huge, done, nil, true) then
    self.timed_out = true
    self:kill('sigkill')
    vim.wait(timeout or math.huge, done, nil, true)
  end
  return self.result
end

---@param opts table
---@return string[]?
local function environment(opts)
  if not opts.env and not opts.clear_env then
    return nil
  end
  local entries = {}
  for name, value in pairs(vim.tbl_extend('force', opts.clear_env and {} or uv.os_environ(), opts.env or {})) do
    entries[#entries + 1] = type(name) == 'number' and value or name .. '=' .. tostring(value)
  end
  return entries
end

---@param pipe uv.Pipe
---@param handler (fun(problem: string?, data: string?)|boolean)?
---@param as_text boolean?
---@param on_end fun(collected: string?)
local function read_output(pipe, handler, as_text, on_end)
  local chunks = type(handler) ~= 'function' and {} or nil
  pipe:read_start(function(problem, data)
    data = data and as_text and data:gsub('\r\n', '\n') or data
    if chunks then
      chunks[#chunks + 1] = data
    else
      handler(problem, data)
    end
    if not data then
      pipe:close()
      on_end(chunks and table.concat(chunks))
    end
  end)
end

---@param cmd string[]
---@param opts table?
---@param on_exit fun(result: vim.SystemCompleted)?
---@return vim.SystemObj
local function system(cmd, opts, on_exit)
  vim.validate('cmd', cmd, 'table')
  if type(opts) == 'function' then
    opts, on_exit = nil, opts
  end
  opts = opts or {}
  local self = setmetatable({ cmd = cmd, stdin = opts.stdin and uv.new_pipe() or nil }, SystemObj)
  local pipes = {}
  for _, name in ipairs({ 'stdout', 'stderr' }) do
    pipes[name] = opts[name] ~= false and uv.new_pipe() or nil
  end
  local result, unfinished, timer = {}, 1 + vim.tbl_count(pipes), uv.new_timer()
  local function finish_part()
    unfinished = unfinished - 1
    if unfinished == 0 then
      self.result = result
      if on_exit then
        on_exit(result)
      end
    end
  end
  self.process, self.pid = uv.spawn(cmd[1], {
    args = vim.list_slice(cmd, 2),
    stdio = { self.stdin, pipes.stdout, pipes.stderr },
    cwd = opts.cwd,
    env = environment(opts),
    detached = opts.detach,
  }, function(code, signal)
    result.code, result.signal = self.timed_out and TIMED_OUT_CODE or code, signal
    for _, handle in ipairs({ timer, self.process, self.stdin }) do
      handle:close()
    end
    finish_part()
  end)
  if not self.process then
    error(('%s (cmd): %s'):format(self.pid, vim.inspect(cmd[1])), 2)
  end
  for name, pipe in pairs(pipes) do
    read_output(pipe, opts[name], opts.text, function(collected)
      result[name] = collected
      finish_part()
    end)
  end
  if opts.stdin and opts.stdin ~= true then
    self:write(opts.stdin)
    self:write(nil)
  end
  if opts.timeout then
    timer:start(opts.timeout, 0, function()
      self.timed_out = true
      self:kill('sigterm')
    end)
  end
  return self
end

return { system = system }
