-- `linematch` splits a hunk of indices, and `patience` holds on to lines that occur once.
local Out = vim.fn.Out

local old, new = 'zzz\nhello\n', 'hello!\n'
for _, linematch in ipairs({ false, true, 2, 3 }) do
  Out(vim.diff(old, new, { result_type = 'indices', linematch = linematch }))
end
Out(vim.diff('x\nx\nx\nonce\n', 'once\nx\nx\nx\n', { result_type = 'indices', algorithm = 'patience' }))
