-- vim.text: hexadecimal text and indentation.
local M = {}

---@param bytes string
---@return string
function M.hexencode(bytes)
  return (bytes:gsub('.', function(char)
    return ('%02X'):format(char:byte())
  end))
end

---@param digits string
---@return string? bytes
---@return string? problem
function M.hexdecode(digits)
  if #digits % 2 ~= 0 or digits:find('%X') then
    return nil, 'string must have an even number of hex characters'
  end
  return (digits:gsub('..', function(pair)
    return string.char(tonumber(pair, 16))
  end))
end

---Sets the indent that the lines have in common.
---@param size integer
---@param text string
---@param opts { expandtab: integer? }?
---@return string text
---@return integer old_size
function M.indent(size, text, opts)
  local lines, common, unit = vim.split(text, '\n'), nil, nil
  for index, line in ipairs(lines) do
    local indent, rest = line:match('^([ \t]*)(.*)')
    if opts and opts.expandtab then
      indent = indent:gsub('\t', (' '):rep(opts.expandtab))
      lines[index] = indent .. rest
    end
    if rest ~= '' then
      common, unit = math.min(common or #indent, #indent), unit or indent:match('.')
    end
  end
  for index, line in ipairs(lines) do
    lines[index] = line == '' and line or (unit or ' '):rep(size) .. line:sub((common or 0) + 1)
  end
  return table.concat(lines, '\n'), common or 0
end

return M
