-- The commands, functions and highlighting of spell checking.
local words, faults, suggest = require('spell.words'), require('spell.faults'), require('spell.suggest')
local api, fn = vim.api, vim.fn

local USUAL_SUGGESTIONS = 25
local GROUPS = { bad = 'SpellBad', rare = 'SpellRare', caps = 'SpellCap' }

--- What the last `z=` replaced, and by what.
---@type { from: string, to: string }?
local replacement

---@return spell.List[]
local function lists()
  return words.lists() or error(("E756: No word list for '%s'; see :help spell"):format(vim.bo.spelllang), 0)
end

--- The first of `found`, which are in the cursor's line, that ends after the cursor.
---@generic T: { word: string, col: integer }
---@param found T[]
---@return T?
local function at_cursor(found)
  return vim.iter(found):find(function(one)
    return one.col + #one.word >= fn.col('.')
  end)
end

--- With `only_bad`, rare words and missing capitals are passed over.
---@param step 1|-1
---@param only_bad boolean
local function move(step, only_bad)
  if not vim.wo.spell then
    error('E756: Spell checking is not possible', 0)
  end
  local known, count, row, col = lists(), fn.line('$'), fn.line('.'), fn.col('.') - 1
  for distance = 0, vim.o.wrapscan and count or step == 1 and count - row or row - 1 do
    local line = (row - 1 + distance * step) % count + 1
    local all = vim.iter(faults.in_line(known, line))
    local found = (step == 1 and all or all:rev()):find(function(fault)
      return (distance > 0 or (fault.col - col) * step > 0) and (fault.verdict == 'bad' or not only_bad)
    end)
    if found then
      return api.nvim_win_set_cursor(0, { line, found.col })
    end
  end
  error('No spelling mistake found', 0)
end

--- The selection, which this ends, or else the word at the cursor.
---@return { word: string, col: integer }
local function subject()
  if fn.mode() == 'v' and fn.line('v') == fn.line('.') then
    local word, col = fn.getregion(fn.getpos('v'), fn.getpos('.'))[1], math.min(fn.col('v'), fn.col('.')) - 1
    vim.cmd('normal! \27')
    return { word = word, col = col }
  end
  return at_cursor(faults.words_in(fn.getline('.'))) or error('E349: No identifier under cursor', 0)
end

--- What is marked is kept until the text or the view changes.
local function mark_again()
  api.nvim__redraw({ valid = false })
end

--- With no flags, the word is only taken off the list.
---@param call { args: string, bang: boolean, count: integer }
---@param flags string?
local function mark(call, flags)
  local word = call.args ~= '' and call.args or subject().word
  mark_again()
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
  print(("Word '%s' %s %s"):format(word, flags and 'added to' or 'removed from', fn.fnamemodify(file, ':~:.')))
end

---@param call { count: integer }
local function choose(call)
  local fault, known = subject(), lists()
  local most = math.min(tonumber(vim.o.spellsuggest:match('%f[%w]%d+%f[^%w]')) or math.huge, vim.o.lines - 2)
  local found, menu = suggest(known, fault.word, most), { ('Change "%s" to:'):format(fault.word) }
  local own = at_cursor(faults.in_line(known, fn.line('.')))
  if own and own.col == fault.col and own.verdict == 'caps' then
    table.insert(found, 1, (fault.word:gsub('^%l', string.upper)))
    found[most + 1] = nil
  end
  if #found == 0 then
    return print('Sorry, no suggestions')
  end
  for number, word in ipairs(found) do
    table.insert(menu, ('%2d "%s"'):format(number, word))
  end
  local chosen, row = found[call.count > 0 and call.count or fn.inputlist(menu)], fn.line('.') - 1
  if chosen then
    api.nvim_buf_set_text(0, row, fault.col, row, fault.col + #fault.word, { chosen })
    api.nvim_win_set_cursor(0, { row + 1, fault.col })
    replacement = { from = fault.word, to = chosen }
  end
end

local function replace_all()
  local last = replacement or error('E752: No previous spell replacement', 0)
  local pattern = [[\C\V\<]] .. fn.escape(last.from, '\\/') .. [[\>]]
  if fn.search(pattern, 'cnw') == 0 then
    error('E753: Not found: ' .. last.from, 0)
  end
  local view = fn.winsaveview()
  local flags = vim.o.gdefault and '' or 'g'
  vim.cmd(('keeppatterns keepjumps %%s/%s/%s/%s'):format(pattern, fn.escape(last.to, '\\/&~'), flags))
  fn.winrestview(view)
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
  mark_again()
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
      move(step, call.bang)
    end
  end, { count = 0, bang = true, desc = 'Go to a spelling mistake, as ]s and [s do; with ! to a bad word.' })
end
command('spellchoose', choose, { count = 0, desc = 'Replace a spelling mistake by a suggestion, as z= does.' })
command('spellr[epall]', replace_all, { desc = 'Repeat the last z= wherever that word occurs.' })
command('mksp[ell]', make, { nargs = '+', bang = true, complete = 'file', desc = 'Make a spell file from word lists.' })

fn.plugin_function('spellbadword', function(text)
  if text == '' then
    return { '', '' }
  end
  local fault = text and faults.in_text(lists(), text)[1]
    or not text and at_cursor(faults.in_line(lists(), fn.line('.')))
  if fault and not text then
    fn.cursor(0, fault.col + 1)
  end
  return fault and { fault.word, fault.verdict } or { '', '' }
end)

fn.plugin_function('soundfold', function(word)
  return word
end)

fn.plugin_function('spellsuggest', function(word, most)
  return suggest(lists(), word, most or USUAL_SUGGESTIONS)
end)

fn.plugin_function('spell#check', function(text)
  return vim.tbl_map(function(fault)
    return { fault.word, fault.verdict, fault.col + 1 }
  end, faults.in_text(lists(), text))
end, { min = 1, max = 1, doc = 'spell#check({text}): [word, kind, column] of each spelling mistake.' })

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

api.nvim_create_autocmd('OptionSet', { pattern = 'spell*', callback = mark_again })

local namespace = api.nvim_create_namespace('tenon.spell')
api.nvim_set_decoration_provider(namespace, {
  on_win = function(_, window, buffer, top, bottom)
    local function find()
      local known, found = words.lists(), {}
      for line = top + 1, known and math.min(bottom + 1, fn.line('$')) or 0 do
        for _, fault in ipairs(faults.in_line(known, line)) do
          table.insert(found, { line - 1, fault })
        end
      end
      return found
    end
    for _, found in ipairs(vim.wo[window].spell and api.nvim_win_call(window, find) or {}) do
      local row, fault = found[1], found[2]
      local options = { end_col = fault.col + #fault.word, hl_group = GROUPS[fault.verdict], ephemeral = true }
      api.nvim_buf_set_extmark(buffer, namespace, row, fault.col, options)
    end
    return false
  end,
})
