-- Searches go level by level, and a file's status has all of luv's fields.
local Out, root = vim.fn.Out, vim.fn.tempname()
vim.fn.mkdir(root .. '/a/b', 'p')
for _, path in ipairs({ 'x.c', 'a/y.c', 'a/b/x.c', 'a/b/z.h' }) do
  vim.fn.writefile({ 'text' }, root .. '/' .. path)
end
local function find(names, opts)
  Out(vim.tbl_map(function(path) return path:sub(#root + 2) end, vim.fs.find(names, opts)))
end
local function is_source(name) return name:find('%.c$') ~= nil end
find(is_source, { path = root, limit = math.huge })
find(is_source, { path = root, limit = 2 })
find('x.c', { path = root, limit = math.huge })
find('b', { path = root, type = 'file' })
find('x.c', { path = root .. '/a/b', upward = true, limit = 9 })
find(is_source, { path = root .. '/a/b', upward = true, limit = 9, stop = root })

local keys = vim.tbl_keys(vim.uv.fs_stat(root .. '/x.c'))
table.sort(keys)
Out(keys)
local folder = vim.uv.fs_opendir(root .. '/a/b', nil, 1)
Out({ #folder:readdir(), folder:readdir()[1].type, folder:readdir() == nil })
folder:closedir()
Out(vim.tbl_map(vim.fs.normalize, { 'a/b.c', './a', 'a/', 'a//b', 'a/./b', 'a/.b', '.b', '/a/b/..', '/' }))
vim.fn.delete(root, 'rf')
