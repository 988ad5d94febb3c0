-- vim.json and vim.mpack keep Lua's own values apart, and say where a text is faulty.
local Out = vim.fn.Out
for _, text in ipairs({ '{"a" 1}', '[1 2]', '[1,]', '{"a":1,}', '1 2', '"a', '"\\x"', '"\\ud800"', '', '{"a":1]', 'nul' }) do
  Out(select(2, pcall(vim.json.decode, text)))
end
Out(vim.inspect(vim.json.decode('{"a":[null,-1.5e2],"b":null,"c":{},"d":"\\u00e9\\ud83d\\ude00\\n"}', { luanil = { object = true } })))
Out(vim.json.encode({ 1e-5, 0.25, 12345678, { [3] = true }, { [0] = 'a/\1' }, vim.empty_dict(), {} }))
Out({ (pcall(vim.json.encode, { [99] = 1 })), (pcall(vim.json.encode, print)), (pcall(vim.json.encode, 0 / 0)) })
Out(#vim.json.encode(vim.json.decode(('['):rep(900) .. (']'):rep(900))))

Out(vim.inspect(vim.mpack.decode(vim.mpack.encode({ [2] = 'a\0', k = { 1.5, vim.NIL, vim.empty_dict() } }))))
local bytes, unpacker = vim.mpack.encode({ 'abc' }) .. '\1', vim.mpack.Unpacker()
Out({ select(2, unpacker(bytes:sub(1, 2))), unpacker(bytes:sub(3)) })
Out(select(2, pcall(vim.mpack.decode, '\146\1')))
