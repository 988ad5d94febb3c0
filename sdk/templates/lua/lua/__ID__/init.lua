local M = {}

--- Says hello.
function M.hello()
  print('hello from __NAME__')
end

return M
