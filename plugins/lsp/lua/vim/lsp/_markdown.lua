-- What servers write for people to read, as lines of Markdown.
local api = vim.api
local position = require('vim.lsp._position')

local M = {}

local RULE = '─'
local ENTITIES = { lt = '<', gt = '>', quot = '"', apos = "'", ensp = ' ', emsp = ' ', amp = '&' }

---@param line string?
---@return boolean
local function is_blank(line)
  return line ~= nil and not line:find('%S')
end

---@param text string
---@return string[]
local function split(text)
  return vim.split(text, '\r?\n', { trimempty = true })
end

---Makes each `@param` and `@return` one paragraph, which lua-language-server scatters.
---@param lines string[]
---@return string[]
local function gather_parameters(lines)
  local gathered, is_inside = {}, false
  for _, line in ipairs(lines) do
    if line:find('^ ?@%*?param') or line:find('^ ?@%*?return') then
      is_inside = true
      gathered[#gathered + 1] = #gathered > 0 and not is_blank(gathered[#gathered]) and '' or nil
    end
    gathered[#gathered + 1] = not (is_inside and is_blank(line)) and line or nil
  end
  return gathered
end

---@param input string|table a string, marked or markup content, or a list of those
---@param lines string[]? what to add to
---@return string[]
function M.from_content(input, lines)
  lines = lines or {}
  if type(input) == 'string' then
    vim.list_extend(lines, gather_parameters(split(input)))
  elseif input.kind then
    local own = split(input.value or '')
    vim.list_extend(lines, input.kind == 'plaintext' and own or gather_parameters(own))
  elseif input.language then
    vim.list_extend(lines, split(('```%s\n%s\n```'):format(input.language, input.value or '')))
  else
    for _, part in ipairs(input) do
      M.from_content(part, lines)
    end
  end
  return lines
end

---@param signature table
---@param active integer from 0
---@param triggers string[]
---@return integer? start byte in the label
---@return integer? end
local function find_parameter(signature, active, triggers)
  local label, parameters = signature.label, signature.parameters or {}
  local wanted = parameters[active + 1] and parameters[active + 1].label
  if type(wanted) == 'table' then
    return position.to_bytes(label, wanted[1], 'utf-16'), position.to_bytes(label, wanted[2], 'utf-16')
  elseif not wanted then
    return nil
  end
  -- The names are sought in turn, after the bracket, since one may be part of another or of the function's.
  local start, finish = nil, math.huge
  for _, trigger in ipairs(triggers) do
    finish = math.min(finish, label:find(trigger, 1, true) or math.huge)
  end
  finish = finish < math.huge and finish or 0
  for index = 1, active + 1 do
    start, finish = label:find(tostring(parameters[index].label), finish + 1, true)
    if not start then
      return nil
    end
  end
  return start - 1, finish
end

---@param help table a SignatureHelp
---@param filetype string?
---@param triggers string[]?
---@return string[]? lines
---@return integer[]? range of the active parameter
function M.from_signature(help, filetype, triggers)
  local signatures = help.signatures or {}
  local signature = signatures[(help.activeSignature or 0) + 1] or signatures[1]
  if not signature then
    return nil
  end
  local lines = split(filetype and ('```%s\n%s\n```'):format(filetype, signature.label) or signature.label)
  local active = signature.activeParameter or help.activeParameter or 0
  local parameter = (signature.parameters or {})[active + 1] or {}
  for _, source in ipairs({ signature, parameter }) do
    M.from_content(source.documentation or '', lines)
  end
  local range = {}
  for _, byte in ipairs({ find_parameter(signature, active, triggers or {}) }) do
    local before = signature.label:sub(1, byte)
    vim.list_extend(range, { select(2, before:gsub('\n', '')) + (filetype and 1 or 0), #before:match('[^\n]*$') })
  end
  return lines, #range > 0 and range or nil
end

---Leaves one blank line where there are several, none at the ends or around a rule, and draws the rules.
---@param lines string[]
---@param opts { width: integer? }?
---@return string[]
function M.tidy(lines, opts)
  local rule, tidied, is_code = RULE:rep(opts and opts.width or 80), {}, false
  for _, line in ipairs(split(table.concat(lines, '\n'))) do
    local last = tidied[#tidied]
    is_code = is_code ~= (line:find('^%s*```') ~= nil)
    if not is_code and line:find('^%s*[-*_][-*_][-*_]+%s*$') then
      tidied[is_blank(last) and #tidied or #tidied + 1] = rule
    elseif is_code or not is_blank(line) or not (is_blank(last) or last == rule) then
      tidied[#tidied + 1] = line
    end
  end
  return tidied
end

---@param lines string[]
---@param separate boolean whether a rule follows code
---@return string[] lines without fences
---@return { language: string, first: integer, last: integer }[] blocks by line number
local function strip_fences(lines, separate)
  local stripped, blocks, open, skips_blank = {}, {}, nil, false
  for index, line in ipairs(lines) do
    local language = line:match('^%s*```+%s*([%w_+#-]*)')
    if language and not open then
      open = { language = language, first = #stripped + 1 }
    elseif language then
      open.last, blocks[#blocks + 1] = #stripped, open
      open, skips_blank = nil, separate and index < #lines
      stripped[#stripped + 1] = skips_blank and '---' or nil
    elseif open then
      stripped[#stripped + 1] = line
    elseif not (is_blank(line) and (skips_blank or is_blank(stripped[#stripped]))) then
      stripped[#stripped + 1], skips_blank = line:gsub('&(%l+);', ENTITIES), false
    end
  end
  return stripped, blocks
end

---Colours lines as code, if there is a parser for them.
---@param buffer integer
---@param lines string[]
---@param block { language: string, first: integer, last: integer }
local function colour(buffer, lines, block)
  local language = vim.treesitter.language.get_lang(block.language)
  local query = language and vim.treesitter.language.add(language) and vim.treesitter.query.get(language, 'highlights')
  if not query then
    return
  end
  local code, above = table.concat(lines, '\n', block.first, block.last), block.first - 1
  local namespace = api.nvim_create_namespace('tenon.lsp.markdown')
  for id, node in query:iter_captures(vim.treesitter.get_string_parser(code, language):parse()[1]:root(), code) do
    local row, column, end_row, end_column = node:range()
    local group = ('@%s.%s'):format(query.captures[id], language)
    local look = { end_row = above + end_row, end_col = end_column, hl_group = group, strict = false }
    api.nvim_buf_set_extmark(buffer, namespace, above + row, column, look)
  end
end

---Fills a buffer with Markdown whose code is coloured and has no fences.
---@param buffer integer
---@param contents string[]
---@param opts table?
---@return string[] shown
function M.stylize(buffer, contents, opts)
  vim.validate('contents', contents, 'table')
  opts = opts or {}
  local lines, blocks = strip_fences(split(table.concat(contents, '\n')), opts.separator)
  local width = vim.lsp.util._make_floating_popup_size(lines, opts)
  for index, line in ipairs(lines) do
    lines[index] = line:find('^%-%-%-+$') and RULE:rep(width) or line
  end
  api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  for _, block in ipairs(blocks) do
    colour(buffer, lines, block)
  end
  return lines
end

return M
