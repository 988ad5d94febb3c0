-- The helpers of vim.lsp.util that need no server. Completion plugins edit and show text through them.
local api = vim.api
local M = {}

---@alias lsp.Position { line: integer, character: integer }

---@param buffer integer
---@param position lsp.Position
---@param encoding vim.Encoding
---@return integer row
---@return integer col
local function locate(buffer, position, encoding)
  local row = math.min(position.line, api.nvim_buf_line_count(buffer) - 1)
  local line = api.nvim_buf_get_lines(buffer, row, row + 1, true)[1]
  return row, row < position.line and #line or vim.str_byteindex(line, encoding, position.character, false)
end

---@param edits { range: { start: lsp.Position, ['end']: lsp.Position }, newText: string }[]
---@param buffer integer
---@param encoding vim.Encoding
function M.apply_text_edits(edits, buffer, encoding)
  buffer = buffer == 0 and api.nvim_get_current_buf() or buffer
  vim.fn.bufload(buffer)
  local located = {}
  for index, edit in ipairs(edits) do
    local row, col = locate(buffer, edit.range.start, encoding)
    local lines = vim.split(edit.newText:gsub('\r\n?', '\n'), '\n')
    located[index] = { row, col, order = index, lines = lines, locate(buffer, edit.range['end'], encoding) }
  end
  -- From the end backwards, so that no edit moves those still to come.
  table.sort(located, function(left, right)
    local key = left[1] ~= right[1] and 1 or left[2] ~= right[2] and 2 or 'order'
    return left[key] > right[key]
  end)
  for _, edit in ipairs(located) do
    api.nvim_buf_set_text(buffer, edit[1], edit[2], edit[3], edit[4], edit.lines)
  end
end

---@param input string|table a string, marked or markup content, or a list of those
---@param lines string[]? what to add to
---@return string[]
function M.convert_input_to_markdown_lines(input, lines)
  lines = lines or {}
  if type(input) == 'string' or input.kind then
    vim.list_extend(lines, vim.split(input.value or input, '\r?\n', { trimempty = true }))
  elseif input.language then
    vim.list_extend(lines, vim.split(('```%s\n%s\n```'):format(input.language, input.value), '\r?\n'))
  else
    for _, part in ipairs(input) do
      M.convert_input_to_markdown_lines(part, lines)
    end
  end
  return lines
end

---Fills a buffer with Markdown, without its code fences.
---@param buffer integer
---@param lines string[]
---@return string[] shown
function M.stylize_markdown(buffer, lines)
  lines = vim.tbl_filter(function(line)
    return not line:find('^%s*```')
  end, lines)
  api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  return lines
end

---@param lines string[]
---@param opts { max_width: integer?, max_height: integer? }?
---@return integer width
---@return integer height
function M._make_floating_popup_size(lines, opts)
  opts = opts or {}
  local widths, height = vim.tbl_map(vim.fn.strdisplaywidth, lines), 0
  local width = math.max(1, math.min(math.max(0, unpack(widths)), opts.max_width or vim.o.columns))
  for _, line_width in ipairs(widths) do
    height = height + math.max(1, math.ceil(line_width / width))
  end
  return width, math.min(height, opts.max_height or height)
end

---@param buffer integer?
---@return { uri: string }
function M.make_text_document_params(buffer)
  return { uri = vim.uri_from_bufnr(buffer or 0) }
end

---@param window integer?
---@param encoding vim.Encoding?
---@return { textDocument: table, position: lsp.Position }
function M.make_position_params(window, encoding)
  local buffer, cursor = api.nvim_win_get_buf(window or 0), api.nvim_win_get_cursor(window or 0)
  local line = api.nvim_buf_get_lines(buffer, cursor[1] - 1, cursor[1], true)[1]
  local character = vim.str_utfindex(line, encoding or 'utf-16', cursor[2], false)
  local position = { line = cursor[1] - 1, character = character }
  return { textDocument = M.make_text_document_params(buffer), position = position }
end

return M
