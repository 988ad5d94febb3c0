-- vim.validate(): checks of arguments.
local abbreviations =
  { b = 'boolean', c = 'callable', f = 'function', n = 'number', s = 'string', t = 'table' }

---@param name string
---@param value any
---@param validator string|string[]|fun(value: any): boolean, string?
---@param optional (boolean|string)?
---@param expected string?
---@return string? complaint
local function check(name, value, validator, optional, expected)
  if type(optional) == 'string' then
    optional, expected = false, optional
  end
  if value == nil and optional then
    return nil
  elseif vim.is_callable(validator) then
    local valid, detail = validator(value)
    local complaint = not valid and ('%s: expected %s, got %s'):format(name, expected or '?', tostring(value))
    return complaint and complaint .. (detail and '. Info: ' .. detail or '') or nil
  elseif type(validator) ~= 'string' and type(validator) ~= 'table' then
    return 'invalid validator: ' .. tostring(validator)
  end
  local kinds = {}
  for index, kind in ipairs(type(validator) == 'table' and validator or { validator }) do
    kind = abbreviations[kind] or kind
    if kind == type(value) or (kind == 'callable' and vim.is_callable(value)) then
      return nil
    end
    kinds[index] = kind
  end
  return ('%s: expected %s, got %s'):format(name, expected or table.concat(kinds, '|'), type(value))
end

---Takes one argument's description, or the older table of `name = { value, validator, optional }`.
---@param name string|table<string, table>
---@param value any
---@param validator (string|string[]|function)?
---@param optional (boolean|string)?
---@param expected string?
local function validate(name, value, validator, optional, expected)
  local complaint
  if type(name) == 'table' then
    for key, spec in vim.spairs(name) do
      complaint = complaint or check(('opt[%s]'):format(key), spec, 'table') or check(key, spec[1], spec[2], spec[3])
    end
  elseif validator == nil then
    complaint = 'invalid arguments'
  elseif type(value) ~= validator then
    complaint = check(name, value, validator, optional, expected)
  end
  if complaint then
    error(complaint, 2)
  end
end

return { validate = validate }
