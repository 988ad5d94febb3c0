-- The child processes of vim.uv.
local host = require('vim._host')
local handle = require('vim.uv.handle')
local state, uv, export = handle.state, handle.uv, handle.export

---@class uv.Process: uv.Handle
local Process, new_process = handle.class('process')

---@param signal (integer|string)?
function Process:kill(signal)
  if not self:is_active() then
    return handle.failure('ESRCH')
  end
  return uv.kill(state[self].pid, signal)
end

---@return integer
function Process:get_pid()
  return state[self].pid
end

---Closing the handle stops the report of the exit, and leaves the process running.
function Process:close(on_closed)
  state[self].on_exit, state[self].source = nil, nil
  handle.methods.close(self, on_closed)
end
export('process_', Process)

---@param program string
---@param opts { args: string[]?, stdio: table?, env: string[]?, cwd: string?, detached: boolean? }
---@param on_exit fun(code: integer, signal: integer)?
---@return uv.Process? process
---@return integer|string pid_or_problem
---@return string? code
function uv.spawn(program, opts, on_exit)
  handle.check(1, program, 'string')
  handle.check(2, opts, 'table')
  local stdio, wiring = opts.stdio or {}, {}
  for index = 1, 3 do
    local connected = state[stdio[index]] and state[stdio[index]].source
    wiring[index] = connected and { connected } or tonumber(stdio[index]) or stdio[index] ~= nil
  end
  local process = new_process({ on_exit = on_exit })
  local started, problem, code = host.spawn({
    argv = vim.list_extend({ program }, vim.tbl_map(tostring, opts.args or {})),
    env = opts.env and { unpack(opts.env) },
    cwd = opts.cwd,
    uid = opts.uid,
    gid = opts.gid,
    detached = opts.detached,
    stdio = wiring,
  }, function(...)
    if state[process].on_exit then
      state[process].on_exit(...)
    end
  end)
  if not started then
    return nil, problem, code
  end
  state[process].source, state[process].pid = started.source, started.pid
  for index, stream in ipairs(started.streams) do
    if stream then
      handle.activate(stdio[index], stream)
    end
  end
  return process, started.pid
end

uv.kill = host.kill

-- Each descriptor that the editor opens is closed in its children anyway.
function uv.disable_stdio_inheritance() end
