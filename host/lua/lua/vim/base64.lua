-- vim.base64.
local host = require('vim._host')

return { encode = host.base64_encode, decode = host.base64_decode }
