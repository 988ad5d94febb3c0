-- :Highlight, and what Vim script asks about a highlighted buffer.
local api = vim.api
local native = require('vim.treesitter._native')
local ts = require('vim.treesitter')

local M = {}

-- Larger buffers are left plain: a tree takes many times the memory of its text.
local MAX_BYTES = 8 * 1024 * 1024
local PROSE_LANGUAGES = { html = true, markdown = true, vimdoc = true }

---Highlights a buffer as `b:highlight_language` says.
---@param buffer integer
function M.resume(buffer)
  local name = api.nvim_buf_is_loaded(buffer) and vim.b[buffer].highlight_language
  local language, active = name and ts.language.get_lang(name), ts.highlighter.active[buffer]
  if not language or (active and active.tree:lang() == language) then
    return
  elseif api.nvim_buf_get_offset(buffer, api.nvim_buf_line_count(buffer)) <= MAX_BYTES then
    ts.highlighter.new(ts.get_parser(buffer, language), { _keeps_syntax = true })
  end
end

---@param call { args: string }
function M.command(call)
  local buffer = api.nvim_get_current_buf()
  local name = (call.args == '' or call.args == 'on') and vim.bo.filetype or call.args
  if name == 'off' then
    vim.b.highlight_language = nil
    return ts.stop(buffer)
  elseif name == '' or not ts.language.add(ts.language.get_lang(name)) then
    return api.nvim_echo({ { ("There is no grammar for '%s'"):format(name) } }, true, { err = true })
  end
  vim.b.highlight_language = name
  M.resume(buffer)
end

---@param typed string
---@return string[]
function M.complete(typed)
  local words = { on = true, off = true }
  for _, path in ipairs(native.runtime_files('parser/*.so')) do
    for _, filetype in ipairs(ts.language.get_filetypes(path:match('([^/]*)%.so$'))) do
      words[filetype] = true
    end
  end
  return vim.fn.sort(vim.tbl_filter(function(word)
    return vim.startswith(word, typed)
  end, vim.tbl_keys(words)))
end

---@param line integer
---@param column integer
---@return integer[]
function M.stack(line, column)
  local ids = {}
  for _, found in ipairs(ts.get_captures_at_pos(0, line - 1, column - 1)) do
    local id = ts.highlighter.active[api.nvim_get_current_buf()]:get_query(found.lang):get_hl_from_capture(found.id)
    ids[#ids + 1] = id > 0 and id or nil
  end
  return ids
end

---@param capture string
---@param is_prose boolean the language
---@return boolean? # whether its text is words; nothing if it does not say
local function is_spelled(capture, is_prose)
  for _, code in ipairs({ 'nospell', 'string.escape', 'string.special', 'markup.raw', 'markup.link.url' }) do
    if vim.startswith(capture, code) then
      return false
    end
  end
  if capture:find('^spell') or capture:find('^comment') or capture:find('^string') then
    return true
  elseif not capture:find('^_') and capture ~= 'conceal' and not (is_prose and capture:find('^markup')) then
    return false
  end
end

---In a program, only comments and strings are prose.
---@param line integer
---@return integer[][] # the byte ranges of the rest
function M.unspelled(line)
  local highlighter = ts.highlighter.active[api.nvim_get_current_buf()]
  if not highlighter then
    return {}
  end
  local is_prose, length, verdicts = PROSE_LANGUAGES[highlighter.tree:lang()] or false, #vim.fn.getline(line), {}
  highlighter:_each_capture_of(line - 1, function(capture, range)
    local verdict = is_spelled(capture.capture, is_prose)
    local from, to = range[1] == line - 1 and range[2] or 0, range[4] == line - 1 and range[5] or length
    for column = from, verdict ~= nil and to - 1 or -1 do
      verdicts[column] = verdict
    end
  end)
  local code = {}
  for column = 0, length - 1 do
    if not vim.F.if_nil(verdicts[column], is_prose) then
      local last = code[#code]
      if last and last[2] == column then
        last[2] = column + 1
      else
        code[#code + 1] = { column, column + 1 }
      end
    end
  end
  return code
end

return M
