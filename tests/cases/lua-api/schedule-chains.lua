-- Scheduled functions run in the order of their scheduling, whoever schedules them, and one error stops no other.
local Out, log = vim.fn.Out, {}
local function note(name, later)
  return function()
    table.insert(log, name)
    return later and vim.schedule(later)
  end
end
vim.schedule(note('a', note('d', note('f'))))
vim.fn.timer_stop(vim.fn.timer_start(9000, function() end))
vim.schedule(function()
  table.insert(log, 'b')
  error('on purpose')
end)
vim.schedule(note('c', note('e')))
Out((vim.wait(5000, function() return #log == 6 end)))
Out(log)

-- One that waits lets the later ones run.
log = {}
vim.schedule(function()
  vim.wait(5000, function() return #log == 2 end)
  table.insert(log, 'waited')
end)
vim.schedule(note('x', note('y')))
vim.wait(5000, function() return #log == 3 end)
Out(log)

local left = 2000
local function step()
  left = left - 1
  return left > 0 and vim.schedule(step)
end
step()
Out((vim.wait(5000, function() return left == 0 end)))
Out({ select('#', vim.schedule(function() end)), select(2, pcall(vim.schedule, 7)):match('vim.schedule.*') })

-- The condition of a wait is not asked between the steps of a chain.
local steps, seen = 0, {}
local function slow_step()
  local start = vim.uv.hrtime()
  repeat until vim.uv.hrtime() - start > 300e3
  steps = steps + 1
  return steps < 3 and vim.schedule(slow_step)
end
vim.schedule(slow_step)
vim.wait(5000, function()
  seen[steps] = true
  return steps == 3
end)
Out({ seen[1] == true, seen[2] == true })

-- It is asked between a timer's callback and what that schedules.
steps, seen = 0, {}
local timer = vim.uv.new_timer()
timer:start(1, 0, function()
  steps = 1
  vim.schedule(function() steps = 2 end)
end)
vim.wait(5000, function()
  seen[steps] = true
  return steps == 2
end)
timer:close()
Out(seen[1] == true)
