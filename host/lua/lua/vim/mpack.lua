-- vim.mpack: MessagePack.
local host = require('vim._host')

return { encode = host.mpack_encode, decode = host.mpack_decode, NIL = vim.NIL }
