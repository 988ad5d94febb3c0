-- Indexes in each encoding, at every byte of a text with characters of one to four bytes.
local text = 'aé語😀z'
for _, encoding in ipairs({ 'utf-16', 'utf-32' }) do
  local from_bytes, to_bytes = {}, {}
  for _, byte in ipairs({ 0, 1, 3, 6, 10, 11 }) do
    table.insert(from_bytes, vim.str_utfindex(text, encoding, byte))
  end
  for index = 0, vim.str_utfindex(text, encoding) + 1 do
    table.insert(to_bytes, vim.str_byteindex(text, encoding, index, false))
  end
  vim.fn.Out({ from_bytes, to_bytes })
end
