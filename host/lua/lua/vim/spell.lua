local M = {}

---Each spelling mistake in `text`: the word, its kind, and the byte where it starts, from 1.
---@param text string
---@return [string, 'bad'|'rare'|'caps', integer][]
function M.check(text)
  if type(text) ~= 'string' then
    error("bad argument #1 to 'check' (expected string)", 2)
  end
  return vim.fn['spell#check'](text)
end

return M
