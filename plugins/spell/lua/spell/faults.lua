-- Finding the mistakes in text.
local words = require('spell.words')
local fn = vim.fn

local M = {}

---@alias spell.Fault { word: string, col: integer, verdict: 'bad'|'rare'|'caps' }

--- Each word of `text`, with its offset. An apostrophe belongs to a word only inside it.
---@param text string
---@return { word: string, col: integer }[]
function M.words_in(text)
  -- Typographic punctuation is blanked out, byte for byte.
  local plain = text:gsub('\226[\128-\175][\128-\191]', function(sign)
    return sign == '’' and sign or '   '
  end):gsub('\194[\160-\191]', '  ')
  local found, splits_humps = {}, vim.bo.spelloptions:find('camel')
  for start, run in plain:gmatch("()([%w\128-\255][%w'\128-\255]*)") do
    local word = run:gsub("'+$", ''):gsub('’$', '')
    local parts = splits_humps and vim.split((word:gsub('(%l)(%u)', '%1 %2')), ' ') or { word }
    local col = start - 1
    for _, part in ipairs(parts) do
      table.insert(found, { word = part, col = col })
      col = col + #part
    end
  end
  return found
end

--- Whether 'spellcapcheck' matches right up to the end of `before`.
---@param before string
---@return boolean
local function ends_sentence(before)
  local pattern = vim.bo.spellcapcheck
  return pattern ~= '' and fn.match(before, [[\%(]] .. pattern .. [[\m\)$]]) >= 0
end

--- Each word of `text` that is bad or rare, or that starts a sentence without a capital.
---@param lists spell.List[]
---@param text string
---@param above string? the line before it, when it is a line of the buffer
---@return spell.Fault[]
function M.in_text(lists, text, above)
  local faults, previous_end = {}, nil
  for _, found in ipairs(M.words_in(text)) do
    local word = found.word
    local verdict = not word:find('%d') and word ~= '' and words.verdict(lists, (word:gsub('’', "'")))
    if not verdict and word:find('^%l') and not word:find('%d') then
      local gap = text:sub((previous_end or 0) + 1, found.col)
      if not previous_end and above then
        local starts_paragraph = not above:find('%S') and not gap:find('%S') and vim.bo.spellcapcheck ~= ''
        verdict = (starts_paragraph or ends_sentence(above .. ' ' .. gap)) and 'caps'
      elseif gap ~= ' ' then
        verdict = ends_sentence(gap) and 'caps'
      end
    end
    if verdict then
      table.insert(faults, { word = word, col = found.col, verdict = verdict })
    end
    previous_end = found.col + #word
  end
  return faults
end

--- Those of a line of the current buffer, where its syntax or its grammar wants spelling checked.
---@param lists spell.List[]
---@param line integer
---@return spell.Fault[]
function M.in_line(lists, line)
  local faults = M.in_text(lists, fn.getline(line), fn.getline(line - 1))
  local asked = vim.b.ts_highlight and 'highlight_unspelled' or 'syntax_unspelled'
  local unchecked = #faults > 0 and fn.exists('*' .. asked) == 1 and fn[asked](line) or {}
  return vim.tbl_filter(function(fault)
    return not vim.iter(unchecked):any(function(range)
      return range[1] <= fault.col and fault.col < range[2]
    end)
  end, faults)
end

return M
