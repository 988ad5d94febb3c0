-- vim.glob: globs as the Language Server Protocol writes them.
local lpeg = vim.lpeg
local M = {}

local IN_NAME = 1 - lpeg.S('/')

---@param skipped vim.lpeg.Pattern
---@param rest vim.lpeg.Pattern
---@return vim.lpeg.Pattern # as few of `skipped` as let `rest` match
local function until_match(skipped, rest)
  return lpeg.P({ rest + skipped * lpeg.V(1) })
end

---@param ranges string such as `a-z0-9`
---@return vim.lpeg.Pattern
local function set_of(ranges)
  local set = lpeg.S((ranges:gsub('.%-.', '')))
  for first, last in ranges:gmatch('(.)%-(.)') do
    set = set + lpeg.R(first .. last)
  end
  return set
end

---@param glob string
---@param at integer
---@param after vim.lpeg.Pattern what must follow
---@return vim.lpeg.Pattern
local function translate(glob, at, after)
  local function rest(length)
    return translate(glob, at + length, after)
  end
  local starts_name = at == 1 or glob:sub(at - 1, at - 1) == '/'
  local choices, negation, ranges = glob:match('^{([^}]*)}', at), glob:match('^%[(!?)([^]]+)%]', at)
  if at > #glob then
    return after
  elseif starts_name and glob:find('^%*%*/?$', at) then
    return until_match(1, after)
  elseif starts_name and glob:find('^%*%*/', at) then
    local following = rest(3)
    return following + until_match(1, '/' * following)
  elseif glob:find('^%*', at) then
    return IN_NAME * until_match(IN_NAME, rest(1))
  elseif glob:find('^%?', at) then
    return IN_NAME * rest(1)
  elseif choices then
    local any, following = lpeg.P(false), rest(#choices + 2)
    for choice in vim.gsplit(choices, ',') do
      any = any + translate(choice, 1, following)
    end
    return any
  elseif ranges and negation .. ranges ~= '!' then
    return (negation == '' and set_of(ranges) or 1 - set_of(ranges)) * rest(#negation + #ranges + 2)
  end
  local literal = glob:match('^.[^*?{[]*', at)
  return literal * rest(#literal)
end

---@param glob string
---@return vim.lpeg.Pattern
function M.to_lpeg(glob)
  return translate(glob, 1, lpeg.P(-1))
end

return M
