-- The operator and the text object behind `gc`. Neovim's plugins know the module by this name.
local api = vim.api
local M = {}

---@class comment.Marks
---@field left string
---@field right string

---What a query says with `bo.commentstring`, as for the tags in a JSX file. The innermost capture counts.
---@param row integer
---@param column integer
---@return string?
local function template_of_capture(row, column)
  for _, capture in vim.iter(vim.treesitter.get_captures_at_pos(0, row, column)):rev():enumerate() do
    local own = capture.metadata[capture.id] or {}
    local template = capture.metadata['bo.commentstring'] or own['bo.commentstring']
    if template then
      return template
    end
  end
end

---@param parser vim.treesitter.LanguageTree
---@param row integer
---@param column integer
---@return string? # that of the language there, if it is embedded in the buffer's
local function template_of_language(parser, row, column)
  local language = parser:language_for_range({ row, column, row, column + 1 }):lang()
  local filetypes = vim.treesitter.language.get_filetypes(language)
  for _, filetype in ipairs(vim.list_contains(filetypes, vim.bo.filetype) and {} or filetypes) do
    local template = vim.filetype.get_option(filetype, 'commentstring')
    if template ~= '' then
      return template
    end
  end
end

---@param position integer[] a line from 1 and a column from 0
---@return comment.Marks?
local function marks_at(position)
  local row, column = position[1] - 1, position[2]
  local parser = package.loaded['vim.treesitter'] and vim.treesitter.get_parser(0, nil, { error = false })
  local template = parser and (template_of_capture(row, column) or template_of_language(parser, row, column))
    or vim.bo.commentstring
  local left, right = template:match('^(.-)%%s(.*)$')
  if not left then
    local problem = template == '' and "Option 'commentstring' is empty." or "Option 'commentstring' lacks %s."
    api.nvim_echo({ { problem, 'WarningMsg' } }, true, {})
    return nil
  end
  return { left = left, right = right }
end

---@param line string
---@param marks comment.Marks
---@return string? text the line without its marks, if it has them
local function uncommented(line, marks)
  for _, trim in ipairs({ tostring, vim.trim }) do
    local pattern = '^(%s*)' .. vim.pesc(trim(marks.left)) .. '(.*)' .. vim.pesc(trim(marks.right)) .. '(%s-)$'
    local indent, text, rest = line:match(pattern)
    if indent then
      return text:find('%S') and indent .. text .. rest or text
    end
  end
end

---@param line string
---@param indent string
---@param marks comment.Marks
---@return string
local function commented(line, indent, marks)
  if not line:find('%S') then
    return indent .. vim.trim(marks.left) .. vim.trim(marks.right)
  end
  return indent .. marks.left .. line:sub(#indent + 1) .. marks.right
end

---Makes the lines comments, at their least indent; or, if all with any text are comments, takes the marks off.
---@param first integer
---@param last integer
---@param position integer[]? the place whose language counts
function M.toggle_lines(first, last, position)
  local marks = marks_at(position or { first, 0 })
  if not marks then
    return
  end
  local lines, indent, are_comments = api.nvim_buf_get_lines(0, first - 1, last, false), nil, true
  for _, line in ipairs(lines) do
    local own = line:match('^(%s*)%S')
    if own then
      indent = indent and #indent <= #own and indent or own
      are_comments = are_comments and uncommented(line, marks) ~= nil
    end
  end
  if not indent then
    return
  end
  for index, line in ipairs(lines) do
    if are_comments then
      lines[index] = uncommented(line, marks) or line
    else
      lines[index] = commented(line, indent, marks)
    end
  end
  vim.fn.setline(first, lines)
end

---Without `kind`, gives the keys that start the operator; with it, is the 'operatorfunc'.
---@param kind string?
---@return string?
function M.operator(kind)
  if not kind then
    vim.o.operatorfunc = "v:lua.require'vim._comment'.operator"
    return 'g@'
  end
  local first, last = vim.fn.line("'["), vim.fn.line("']")
  if first < last or first == last and vim.fn.col("'[") <= vim.fn.col("']") then
    M.toggle_lines(first, last, api.nvim_win_get_cursor(0))
  end
end

---Selects the comment lines around the cursor.
function M.textobject()
  local first = vim.fn.line('.')
  local last, marks = first, marks_at(api.nvim_win_get_cursor(0))
  ---@param line integer
  ---@return boolean
  local function is_comment(line)
    return marks ~= nil and line >= 1 and line <= vim.fn.line('$') and uncommented(vim.fn.getline(line), marks) ~= nil
  end
  if not is_comment(first) then
    return
  end
  while is_comment(first - 1) do
    first = first - 1
  end
  while is_comment(last + 1) do
    last = last + 1
  end
  vim.cmd(('normal! %dGV%dG'):format(first, last))
end

return M
