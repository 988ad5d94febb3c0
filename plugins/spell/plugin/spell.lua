-- The commands, functions and highlighting of spell checking.
local words, suggest = require('spell.words'), require('spell.suggest')
local api, fn = vim.api, vim.fn

local USUAL_SUGGESTIONS = 25

---@return spell.List[]
local function lists()
  return words.lists() or error(("E756: No word list for '%s'; see :help spell"):format(vim.bo.spelllang), 0)
end

--- The first fault in the cursor's line that ends after the cursor.
---@return { word: string, col: integer, verdict: string }?
local function fault_at_cursor()
  return vim.iter(words.faults(lists(), fn.getline('.'))):find(function(fault)
    return fault.col + #fault.word >= fn.col('.')
  end)
end

---@param step 1|-1
local function move(step)
  local known, count, row, col = lists(), fn.line('$'), fn.line('.'), fn.col('.') - 1
  for distance = 0, vim.o.wrapscan and count or step == 1 and count - row or row - 1 do
    local line = (row - 1 + distance * step) % count + 1
    local faults = vim.iter(words.faults(known, fn.getline(line)))
    local found = (step == 1 and faults or faults:rev()):find(function(fault)
      return distance > 0 or (fault.col - col) * step > 0
    end)
    if found then
      return api.nvim_win_set_cursor(0, { line, found.col })
    end
  end
  error('No spelling mistake found', 0)
end

--- With no flags, the word is only taken off the list.
---@param call { args: string, bang: boolean, count: integer }
---@param flags string?
local function mark(call, flags)
  local word = call.args ~= '' and call.args or fn.expand('<cword>')
  if call.bang then
    words.temporary[word] = flags
    return
  end
  if vim.bo.spellfile == '' then
    vim.bo.spellfile = ('%s/spell/%s.utf-8.add'):format(fn.stdpath('config'), vim.bo.spelllang:match('^[^_,]*'))
  end
  local file = vim.split(vim.bo.spellfile, ',')[math.max(call.count, 1)] or error("E765: 'spellfile' is too short", 0)
  local kept = vim.tbl_filter(function(line)
    return line:match('^[^/]*') ~= word
  end, fn.filereadable(file) == 1 and fn.readfile(file) or {})
  table.insert(kept, flags and (flags == '' and word or word .. '/' .. flags))
  fn.mkdir(fn.fnamemodify(file, ':p:h'), 'p')
  fn.writefile(kept, file)
end

---@param call { count: integer }
local function choose(call)
  local fault = fault_at_cursor() or error('No spelling mistake found', 0)
  local found, menu = suggest(lists(), fault.word, vim.o.lines - 2), { ('Change "%s" to:'):format(fault.word) }
  for number, word in ipairs(found) do
    table.insert(menu, ('%2d "%s"'):format(number, word))
  end
  local chosen, row = found[call.count > 0 and call.count or fn.inputlist(menu)], fn.line('.') - 1
  if chosen then
    api.nvim_buf_set_text(0, row, fault.col, row, fault.col + #fault.word, { chosen })
  end
end

---@param call { fargs: string[], bang: boolean }
local function make(call)
  local output, lines = call.fargs[1], { words.HEADING }
  output = output:find('%.spl$') and output or output .. '.utf-8.spl'
  if not call.bang and fn.filereadable(output) == 1 then
    error('E13: File exists (add ! to override)', 0)
  end
  for _, input in ipairs(vim.list_slice(call.fargs, math.min(#call.fargs, 2))) do
    vim.list_extend(lines, fn.readfile(input))
  end
  fn.writefile(lines, output)
end

---@param spelling string the part in brackets may be left off
---@param run fun(call: table)
---@param options table
local function command(spelling, run, options)
  options.bar = true
  fn.plugin_command(spelling, run, options)
end

for spelling, row in pairs({
  ['spe[llgood]'] = { 'Accept a word.', '' },
  ['spellw[rong]'] = { 'Reject a word.', '!' },
  ['spellra[re]'] = { 'Mark a word as rare.', '?' },
  ['spellu[ndo]'] = { "Take a word out of 'spellfile'." },
}) do
  command(spelling, function(call)
    mark(call, row[2])
  end, { nargs = '?', bang = true, range = 0, desc = row[1] })
end
for spelling, step in pairs({ spellnext = 1, spellprevious = -1 }) do
  command(spelling, function(call)
    for _ = 1, math.max(call.count, 1) do
      move(step)
    end
  end, { count = 0, desc = 'Go to a spelling mistake, as ]s and [s do.' })
end
command('spellchoose', choose, { count = 0, desc = 'Replace a spelling mistake by a suggestion, as z= does.' })
command('mksp[ell]', make, { nargs = '+', bang = true, complete = 'file', desc = 'Make a spell file from word lists.' })

fn.plugin_function('spellbadword', function(text)
  if text == '' then
    return { '', '' }
  end
  local fault = text and words.faults(lists(), text)[1] or not text and fault_at_cursor()
  return fault and { fault.word, fault.verdict } or { '', '' }
end, { min = 0, max = 1, doc = 'spellbadword([{text}]): [word, kind] of the first spelling mistake.' })

fn.plugin_function('spellsuggest', function(word, most)
  return suggest(lists(), word, most or USUAL_SUGGESTIONS)
end, { min = 1, max = 3, doc = 'spellsuggest({word} [, {max}]): the good words nearest to {word}.' })

fn.plugin_function('spell#words', function(start)
  local known, found = lists(), {}
  for _, list in ipairs(known) do
    for word in pairs(list) do
      if word:sub(1, #start):lower() == start:lower() and not words.verdict(known, word) then
        table.insert(found, start:find('^%u') and (word:gsub('^%l', string.upper)) or word)
      end
    end
  end
  table.sort(found)
  return found
end, { min = 1, max = 1, doc = 'spell#words({start}): the good words that begin with {start}.' })

local namespace = api.nvim_create_namespace('tenon.spell')
api.nvim_set_decoration_provider(namespace, {
  on_win = function(_, window, buffer, top, bottom)
    local known = vim.wo[window].spell and api.nvim_buf_call(buffer, words.lists)
    for offset, text in ipairs(known and api.nvim_buf_get_lines(buffer, top, bottom + 1, false) or {}) do
      for _, fault in ipairs(words.faults(known, text)) do
        local group = fault.verdict == 'rare' and 'SpellRare' or 'SpellBad'
        local options = { end_col = fault.col + #fault.word, hl_group = group, ephemeral = true }
        api.nvim_buf_set_extmark(buffer, namespace, top + offset - 1, fault.col, options)
      end
    end
    return false
  end,
})
