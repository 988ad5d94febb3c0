-- Good words that are near a bad one.
local MOST_EDITS = 2
-- Two letters in the wrong order are the likeliest slip.
local SWAP_COST = 0.6
-- So is one letter where there are two, or the other way round.
local DOUBLING_COST = 0.5
-- People seldom get the first letter wrong, or leave out a capital as well.
local FIRST_LETTER_COST, CAPITAL_COST = 0.4, 0.7

---@param text string
---@param index integer
---@return number
local function gap_cost(text, index)
  return index > 1 and text:byte(index) == text:byte(index - 1) and DOUBLING_COST or 1
end

---@param one string
---@param other string
---@return number
local function distance(one, other)
  local before, above = {}, {}
  for j = 0, #other do
    above[j] = j
  end
  for i = 1, #one do
    local row = { [0] = i }
    for j = 1, #other do
      local replaced = above[j - 1] + (one:byte(i) == other:byte(j) and 0 or 1)
      row[j] = math.min(above[j] + gap_cost(one, i), row[j - 1] + gap_cost(other, j), replaced)
      if i > 1 and j > 1 and one:byte(i) == other:byte(j - 1) and one:byte(i - 1) == other:byte(j) then
        row[j] = math.min(row[j], before[j - 2] + SWAP_COST)
      end
    end
    before, above = above, row
  end
  return above[#other]
end

---@param lists spell.List[]
---@param word string
---@param most integer
---@return string[]
return function(lists, word, most)
  local costs, lower = {}, word:lower()
  for _, list in ipairs(lists) do
    for candidate in pairs(list) do
      local cost = math.abs(#candidate - #word) <= MOST_EDITS and distance(lower, candidate:lower()) or math.huge
      if cost <= MOST_EDITS and not require('spell.words').verdict(lists, candidate) then
        local shown = word:find('^%u') and candidate:gsub('^%l', string.upper) or candidate
        cost = cost + (candidate:lower():byte() == lower:byte() and 0 or FIRST_LETTER_COST)
        cost = cost + (candidate:find('%u', word:find('^%u') and 2 or 1) and CAPITAL_COST or 0)
        costs[shown] = math.min(costs[shown] or cost, cost)
      end
    end
  end
  costs[word] = nil
  local found = vim.tbl_keys(costs)
  table.sort(found, function(one, other)
    return costs[one] < costs[other] or costs[one] == costs[other] and one < other
  end)
  for _, file in ipairs(lists.dictionaries) do
    for _, candidate in ipairs(vim.fn['hunspell#suggest'](file, word)) do
      found[#found + 1] = not vim.list_contains(found, candidate) and candidate or nil
    end
  end
  return vim.list_slice(found, 1, most)
end
