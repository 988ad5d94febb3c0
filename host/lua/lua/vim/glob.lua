-- vim.glob: globs as the Language Server Protocol writes them.
local M = {}

local tokens = {
  { '^%*%*/', [[\%(.*/\)\=]] },
  { '^%*%*', '.*' },
  { '^%*', '[^/]*' },
  { '^%?', '[^/]' },
  { '^%[!([^]]+)%]', '[^%1]' },
  { '^%[[^]]+%]', '%0' },
}

---@param glob string
---@return string # a Vim pattern
local function translate(glob)
  if glob == '' then
    return ''
  end
  local choices = glob:match('^%b{}')
  if choices then
    -- Nested choices hide their commas until it is their turn.
    local hidden = choices:sub(2, -2):gsub('%b{}', function(inner)
      return (inner:gsub(',', '\0'))
    end)
    local branches = vim.tbl_map(function(choice)
      return translate((choice:gsub('%z', ',')))
    end, vim.split(hidden, ','))
    return [[\%(]] .. table.concat(branches, [[\|]]) .. [[\)]] .. translate(glob:sub(#choices + 1))
  end
  for _, token in ipairs(tokens) do
    local _, last = glob:find(token[1])
    if last then
      local replacement = token[2]:gsub('%%%(', '%%%%(')
      return glob:sub(1, last):gsub(token[1], replacement) .. translate(glob:sub(last + 1))
    end
  end
  return glob:sub(1, 1):gsub('[\\.~^$[]', '\\%0') .. translate(glob:sub(2))
end

---@class vim.Glob
---@field private patterns vim.Regex[]
local Glob = {}
Glob.__index = Glob

---@param text string
---@return integer? # the index after `text`, when all of it matches
function Glob:match(text)
  for _, pattern in ipairs(self.patterns) do
    if pattern:match_str(text) then
      return #text + 1
    end
  end
  return nil
end

function Glob:__add(other)
  return setmetatable({ patterns = vim.list_extend({ unpack(self.patterns) }, other.patterns) }, Glob)
end

---The result offers `match` and `+` of an LPeg pattern.
---@param glob string
---@return vim.Glob
function M.to_lpeg(glob)
  return setmetatable({ patterns = { vim.regex([[\C^]] .. translate(glob) .. '$') } }, Glob)
end

return M
