-- A module that was missing is found once its file is there, also in a folder that has been searched before.
local root = vim.fn.tempname()
for _, name in ipairs({ 'first', 'second' }) do
  vim.fn.mkdir(root .. '/' .. name .. '/lua/deep', 'p')
  vim.opt.runtimepath:append(root .. '/' .. name)
end
local function write(path, answer)
  vim.fn.writefile({ ('return %q'):format(answer) }, root .. '/' .. path)
end
local function report(name)
  package.loaded[name] = nil
  local is_found, module = pcall(require, name)
  vim.fn.Out(is_found and module or 'missing')
end
for _, pause in ipairs({ 0, 50 }) do
  local name = 'late' .. pause
  vim.wait(pause)
  report(name)
  write('second/lua/' .. name .. '.lua', 'second')
  report(name)
  vim.wait(pause)
  report(name)
  write('first/lua/' .. name .. '.lua', 'first')
  report(name)
  report('deep.' .. name)
  write('second/lua/deep/' .. name .. '.lua', 'deep')
  report('deep.' .. name)
end
vim.fn.delete(root, 'rf')
