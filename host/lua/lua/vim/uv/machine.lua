-- What vim.uv tells of the process, the machine and the network's names.
local host = require('vim._host')
local handle = require('vim.uv.handle')
local uv = handle.uv

uv.hrtime, uv.sleep, uv.cwd, uv.chdir, uv.exepath = host.hrtime, host.sleep, host.cwd, host.chdir, host.exepath
uv.os_uname, uv.os_get_passwd, uv.os_environ, uv.os_getenv = host.uname, host.passwd, host.environ, host.getenv
uv.os_getpid, uv.getpid, uv.os_getppid, uv.uptime = host.pid, host.pid, host.parent_pid, host.uptime
uv.gettimeofday, uv.available_parallelism, uv.loadavg = host.time_of_day, host.parallelism, host.load_averages
uv.getrusage, uv.get_total_memory = host.usage, host.total_memory
uv.os_getpriority, uv.os_setpriority = host.priority, host.priority
uv.interface_addresses, uv.if_indextoname = host.interface_addresses, host.if_indextoname

---@param index integer
---@return string
function uv.if_indextoiid(index)
  return tostring(index)
end

---@return table?
function uv.getrusage_thread()
  return host.usage(true)
end

---@return string
function uv.os_homedir()
  return host.getenv('HOME') or host.passwd().homedir
end

---@return string
function uv.os_tmpdir()
  return host.getenv('TMPDIR') or '/tmp'
end

---@return string
function uv.os_gethostname()
  return host.uname().nodename
end

for _, kind in ipairs({ 'uid', 'gid' }) do
  uv['get' .. kind] = function()
    return host.passwd()[kind]
  end
  uv['set' .. kind] = function(id)
    local _, problem = host.set_identity(kind == 'gid', id)
    assert(not problem, problem)
  end
end

---@param name string
---@param value string?
---@return true
function uv.os_setenv(name, value)
  host.setenv(name, value)
  return true
end
uv.os_unsetenv = uv.os_setenv

---@return string
function uv.get_process_title()
  return vim.v.argv[1]
end

---@param clock 'realtime'|'monotonic'
---@return { sec: integer, nsec: integer }
function uv.clock_gettime(clock)
  if clock == 'realtime' then
    local seconds, micros = host.time_of_day()
    return { sec = seconds, nsec = micros * 1000 }
  end
  local seconds, fraction = math.modf(host.uptime())
  return { sec = seconds, nsec = math.floor(fraction * 1e9) }
end

---@param path string
---@return string # empty on a system with no such file
local function read(path)
  local file = io.open(path)
  local text = file and file:read('*a')
  return file and file:close() and text or ''
end

---@param path string
---@param label string
---@return integer bytes
local function kilobytes_in(path, label)
  return (tonumber(read(path):match(label .. ':%s*(%d+)')) or 0) * 1024
end

---@return integer
function uv.get_free_memory()
  return kilobytes_in('/proc/meminfo', 'MemAvailable')
end

---@return integer # 0 for no limit
function uv.get_constrained_memory()
  return tonumber(read('/sys/fs/cgroup/memory.max')) or 0
end

---@return integer
function uv.get_available_memory()
  local limit, used = uv.get_constrained_memory(), tonumber(read('/sys/fs/cgroup/memory.current'))
  return limit > 0 and used and math.max(0, limit - used) or uv.get_free_memory()
end

---@return integer
function uv.resident_set_memory()
  return kilobytes_in('/proc/self/status', 'VmRSS')
end

---@return table[] # one entry for each processor
function uv.cpu_info()
  local details, processors = read('/proc/cpuinfo'), {}
  local next_times = read('/proc/stat'):gmatch('cpu%d+ (%d+) (%d+) (%d+) (%d+) %d+ (%d+)')
  for index = 1, host.parallelism() do
    local ticks, times = { next_times() }, {}
    for position, name in ipairs({ 'user', 'nice', 'sys', 'idle', 'irq' }) do
      times[name] = (tonumber(ticks[position]) or 0) * 10
    end
    local speed = tonumber(details:match('cpu MHz%s*: (%d+)')) or 0
    processors[index] = { model = details:match('model name%s*: ([^\n]*)') or 'unknown', speed = speed, times = times }
  end
  return processors
end

---@param count integer
---@param callback fun(problem: string?, bytes: string?)?
function uv.random(count, _, callback)
  local bytes, problem, code = host.random(count)
  if not callback then
    return bytes, problem, code
  end
  handle.soon('random', callback, code, bytes)
  return 0
end

---@param fd integer
---@return string
function uv.guess_handle(fd)
  return host.descriptor(fd, 'kind') or 'unknown'
end

---@param prefix string
---@param name (string|integer)?
---@return integer
local function constant(prefix, name)
  return tonumber(name) or name and uv.constants[prefix .. name:upper()] or 0
end

---Calls a look-up of the host, and passes it a callback if there is one.
---@param kind string
---@param callback function?
---@param args any[]
---@param count integer
local function look_up(kind, callback, args, count)
  if not callback then
    return host[kind](unpack(args, 1, count))
  end
  local request, done = handle.request(kind, callback)
  args[count + 1] = function(found, more, code)
    done(code, found, not code and more or nil)
  end
  host[kind](unpack(args, 1, count + 1))
  return request
end

---@param name string?
---@param service (string|integer)?
---@param hints table?
---@param callback fun(problem: string?, addresses: table[]?)?
function uv.getaddrinfo(name, service, hints, callback)
  hints = hints or {}
  local flags = 0
  for key, is_set in pairs(hints) do
    flags = flags + (is_set == true and constant('AI_', key) or 0)
  end
  local protocol = tonumber(hints.protocol) or ({ tcp = 6, udp = 17 })[hints.protocol] or 0
  local args = { name, service, constant('AF_', hints.family), constant('SOCK_', hints.socktype), protocol, flags }
  return look_up('getaddrinfo', callback, args, 6)
end

---@param address { ip: string?, port: integer? }
---@param callback fun(problem: string?, name: string?, service: string?)?
function uv.getnameinfo(address, callback)
  return look_up('getnameinfo', callback, { address.ip or '0.0.0.0', address.port or 0 }, 2)
end

---@param text string
---@return string
function uv.wtf8_to_utf16(text)
  return host.iconv(text, 'utf-8', 'utf-16le')
end

---@param units string
---@return string
function uv.utf16_to_wtf8(units)
  return host.iconv(units, 'utf-16le', 'utf-8')
end

---@param text string
---@return integer
function uv.wtf8_length_as_utf16(text)
  return #uv.wtf8_to_utf16(text) / 2
end

---@param units string
---@return integer
function uv.utf16_length_as_wtf8(units)
  return #uv.utf16_to_wtf8(units)
end
