-- vim.paste(): what nvim_paste() does with its lines. A plugin may replace it.
local api = vim.api

local WHOLE, FIRST, LAST = -1, 1, 3

---Whether the next piece of the paste goes before the cursor, since the last one ended with a line break.
local is_at_line_start = false
local has_begun = false

---@param lines string[]
local function paste_in_cmdline(lines)
  if not is_at_line_start then
    -- Only the first line is taken, and no control character in it is a command.
    api.nvim_feedkeys((lines[1] or ''):gsub('%c', '\22%0'), 'n', true)
  end
  is_at_line_start = is_at_line_start or #lines > 1
end

---@param lines string[]
local function paste_over_characters(lines)
  local row, col = unpack(api.nvim_win_get_cursor(0))
  local line, stop = api.nvim_get_current_line(), col
  for _ = 1, vim.fn.strchars(table.concat(lines)) do
    stop = stop < #line and stop + 1 + vim.str_utf_end(line, stop + 1) or stop
  end
  api.nvim_buf_set_text(0, row - 1, col, row - 1, stop, { '' })
  api.nvim_put(lines, 'c', false, true)
end

---@param lines string[]
---@param mode string
local function paste_over_selection(lines, mode)
  local is_linewise, was_to_end = mode:find('^[VS]'), vim.fn.getpos('v')
  local ends_buffer = math.max(was_to_end[2], vim.fn.line('.')) == vim.fn.line('$')
  vim.cmd('normal! ' .. (mode:find('^[sS\19]') and '\7' or '') .. '"_d')
  local start = vim.fn.getpos("'[")
  if not is_linewise then
    return api.nvim_put(lines, 'c', vim.fn.col('.') < start[3], false)
  end
  local is_all_gone = vim.fn.line('$') == 1 and vim.fn.getline(1) == '' and start[2] == 1
  if ends_buffer and not is_all_gone then
    api.nvim_put({ '' }, 'l', true, false)
  end
  vim.fn.cursor(0, 1)
  api.nvim_put(lines, 'c', false, false)
end

---@param lines string[]
---@param mode string
local function paste_in_normal_mode(lines, mode)
  if mode:find('^[vV\22sS\19]') then
    paste_over_selection(lines, mode)
  else
    api.nvim_put(lines, 'c', not is_at_line_start, false)
  end
  is_at_line_start = #lines > 1 and lines[#lines] == ''
  vim.fn.setpos('.', vim.fn.getpos("']"))
end

---@type integer[] where the first piece went
local start_mark

---@param lines string[]
---@param phase -1|1|2|3
---@return boolean goes_on
local function paste(lines, phase)
  if phase == WHOLE or phase == FIRST then
    is_at_line_start, has_begun = false, false
  end
  local mode = api.nvim_get_mode().mode
  if #lines == 0 or #lines == 1 and lines[1] == '' then
    if (phase == WHOLE or phase == LAST) and mode:find('^[vV\22sS\19]') then
      paste_over_selection({ '' }, mode)
    end
    return true
  elseif vim.fn.getcmdtype() ~= '' then
    paste_in_cmdline(lines)
    return true
  elseif has_begun then
    pcall(vim.cmd.undojoin)
  end
  if mode:find('^t') or vim.bo.buftype == 'terminal' then
    api.nvim__paste_in_terminal(table.concat(lines, '\n'))
  elseif mode:find('^i') then
    api.nvim_put(lines, 'c', false, true)
  elseif mode:find('^R') then
    paste_over_characters(lines)
  else
    paste_in_normal_mode(lines, mode)
  end
  start_mark = has_begun and start_mark or vim.fn.getpos("'[")
  vim.fn.setpos("'[", start_mark)
  has_begun = phase ~= WHOLE and phase ~= LAST
  return true
end

local is_cancelled = false

---Once a piece has been refused, or has failed, the rest of its paste is dropped.
---@param lines string[]
---@param phase -1|1|2|3
---@return boolean goes_on
local function take(lines, phase)
  if is_cancelled and phase ~= WHOLE and phase ~= FIRST then
    return false
  end
  is_cancelled = true
  is_cancelled = vim.paste(lines, phase) == false
  return not is_cancelled
end

return { paste = paste, take = take }
