-- vim.version: semantic versions and ranges. Calling it gives the Neovim release whose API tenon offers.
local M = {}

---@class vim.Version
---@field major integer
---@field minor integer
---@field patch integer
---@field prerelease string?
---@field build string?
local Version = {}
local fields = { 'major', 'minor', 'patch' }

function Version:__index(key)
  return fields[key] and rawget(self, fields[key])
end

function Version:__tostring()
  local suffix = (self.prerelease and '-' .. self.prerelease or '') .. (self.build and '+' .. self.build or '')
  return ('%d.%d.%d%s'):format(self.major, self.minor, self.patch, suffix)
end

---@param version string|table
---@param opts { strict: boolean? }?
---@return vim.Version?
function M.parse(version, opts)
  if type(version) == 'table' then
    local parsed = { prerelease = version.prerelease, build = version.build }
    for index, field in ipairs(fields) do
      parsed[field] = version[field] or version[index] or 0
    end
    return setmetatable(parsed, Version)
  end
  local strict = opts and opts.strict
  local form = strict and '^v?(%d+)%.(%d+)%.(%d+)(.*)' or '(%d+)%.?(%d*)%.?(%d*)(.*)'
  local major, minor, patch, rest = version:match(form)
  if not major or (strict and not rest:find('^[-+][%w.+-]+$') and rest ~= '') then
    return nil
  end
  local numbers = { tonumber(major), tonumber(minor) or 0, tonumber(patch) or 0 }
  numbers.prerelease, numbers.build = rest:match('^%-([%w.-]+)'), rest:match('%+([%w.-]+)')
  return M.parse(numbers)
end

---@param left number|string
---@param right number|string
---@return -1|0|1
local function order(left, right)
  if type(left) ~= type(right) then
    return type(left) == 'number' and -1 or 1
  end
  return left == right and 0 or left < right and -1 or 1
end

---@param left string|table
---@param right string|table
---@return -1|0|1
function M.cmp(left, right)
  left, right = assert(M.parse(left), 'invalid version'), assert(M.parse(right), 'invalid version')
  for _, field in ipairs(fields) do
    if left[field] ~= right[field] then
      return order(left[field], right[field])
    end
  end
  if not (left.prerelease and right.prerelease) then
    return order(left.prerelease and 0 or 1, right.prerelease and 0 or 1)
  end
  left, right = vim.split(left.prerelease, '%.'), vim.split(right.prerelease, '%.')
  for index = 1, math.min(#left, #right) do
    if left[index] ~= right[index] then
      return order(tonumber(left[index]) or left[index], tonumber(right[index]) or right[index])
    end
  end
  return order(#left, #right)
end

for name, orders in pairs({ eq = { 0 }, lt = { -1 }, le = { -1, 0 }, gt = { 1 }, ge = { 0, 1 } }) do
  M[name] = function(left, right)
    return vim.list_contains(orders, M.cmp(left, right))
  end
end
Version.__eq, Version.__lt, Version.__le = M.eq, M.lt, M.le

---@param versions vim.Version[]
---@return vim.Version?
function M.last(versions)
  local last
  for _, version in ipairs(versions) do
    last = (not last or M.gt(version, last)) and version or last
  end
  return last
end

---@class vim.VersionRange
---@field from vim.Version
---@field to vim.Version? the first version beyond the range
local Range = {}
Range.__index = Range

---@param version string|table
---@return boolean
function Range:has(version)
  version = M.parse(version)
  if not version or (version.prerelease and version.prerelease ~= self.from.prerelease) then
    return false
  end
  return version >= self.from and (not self.to or version < self.to)
end

---@param version vim.Version
---@param place integer which of the three numbers goes up
---@return vim.Version
local function bump(version, place)
  local numbers = {}
  for index = 1, place do
    numbers[index] = version[index] + (index == place and 1 or 0)
  end
  return M.parse(numbers)
end

---@param spec string such as `^1.2`, `~1.2.3`, `>=1`, `1.x` or `1 - 2`
---@return vim.VersionRange?
function M.range(spec)
  local lowest = M.parse({})
  local first, second = spec:match('^(.-) %- (.*)$')
  if spec == '*' or spec == '' then
    return setmetatable({ from = lowest }, Range)
  elseif first then
    local low, high = M.range(first), M.range(second)
    local is_exact = second:find('%d+%.%d+%.%d+')
    return low and high and setmetatable({ from = low.from, to = is_exact and high.from or high.to }, Range)
  end
  local operator, text = spec:gsub('%.[xX*]', ''):match('^([<>=^~]*)%s*(.*)')
  local version = M.parse(text)
  if not version then
    return nil
  end
  local given = math.min(3, select(2, text:match('[%d.]+'):gsub('%d+', '')))
  local significant = version.major > 0 and 1 or version.minor > 0 and 2 or 3
  local bounds = ({
    [''] = { version, bump(version, given) },
    ['='] = { version, bump(version, given) },
    ['~'] = { version, bump(version, math.min(given, 2)) },
    ['^'] = { version, bump(version, math.min(given, significant)) },
    ['>'] = { bump(version, 3) },
    ['>='] = { version },
    ['<'] = { lowest, version },
    ['<='] = { lowest, bump(version, 3) },
  })[operator]
  return bounds and setmetatable({ from = bounds[1], to = bounds[2] }, Range)
end

return setmetatable(M, {
  __call = function()
    local version = M.parse('0.11.4')
    version.api_level, version.api_compatible, version.api_prerelease = 13, 0, false
    return version
  end,
})
