-- vim.filetype: a Lua face for the rules of the filetype plugin.
local M = {}

---@alias vim.filetype.Outcome string|fun(path: string, buffer: integer?, ...: string): string?, fun(buffer: integer)?

---@param outcome vim.filetype.Outcome
---@param path string
---@param buffer integer?
---@return string?
local function decide(outcome, path, buffer, ...)
  if type(outcome) == 'string' then
    return outcome
  end
  buffer = type(buffer) == 'number' and buffer > 0 and buffer or nil
  local filetype, on_detect = outcome(path, buffer, ...)
  if filetype and on_detect and buffer then
    on_detect(buffer)
  end
  return filetype
end

---@param outcomes table<string, vim.filetype.Outcome>?
---@return table<string, string|function>?
local function rules_by_key(outcomes)
  return outcomes and next(outcomes) and vim.tbl_map(function(outcome)
    return type(outcome) == 'string' and outcome or function(path, buffer)
      return decide(outcome, path, buffer) or ''
    end
  end, outcomes) or nil
end

---One rule that tries Lua patterns, highest priority first.
---@param rules { pattern: string, outcome: vim.filetype.Outcome, priority: number }[]
---@return function?
local function pattern_rule(rules)
  table.sort(rules, function(left, right)
    return left.priority > right.priority or (left.priority == right.priority and #left.pattern > #right.pattern)
  end)
  return rules[1] and function(name, buffer)
    local path = vim.fs.abspath(name)
    for _, rule in ipairs(rules) do
      local subject = rule.pattern:find('/') and path or vim.fs.basename(path)
      local filetype = subject:find(rule.pattern) and decide(rule.outcome, path, buffer, subject:match(rule.pattern))
      if filetype then
        return filetype
      end
    end
    return ''
  end
end

---@param filetypes table<'filename'|'pattern'|'extension', table<string, vim.filetype.Outcome|table>>
function M.add(filetypes)
  local first, last = {}, {}
  for pattern, outcome in pairs(filetypes.pattern or {}) do
    local entry = type(outcome) == 'table' and outcome or { outcome }
    local expanded = pattern:gsub('%${(%S-)}', function(variable)
      return vim.pesc(vim.env[variable] or '\n')
    end)
    expanded = vim.startswith(expanded, '~/') and vim.pesc(vim.fn.expand('~')) .. expanded:sub(2) or expanded
    local rule = { pattern = '^' .. expanded .. '$', outcome = entry[1], priority = (entry[2] or {}).priority or 0 }
    table.insert(rule.priority < 0 and last or first, rule)
  end
  vim.fn.plugin_register('filetype', {
    filename = rules_by_key(filetypes.filename),
    extension = rules_by_key(filetypes.extension),
    first = pattern_rule(first),
    last = pattern_rule(last),
  })
end

---@param args { buf: integer?, filename: string?, contents: string[]? }
---@return string?
function M.match(args)
  assert(args.buf or args.filename or args.contents, 'At least one of "buf", "filename", or "contents" must be given')
  local buffer = args.buf == 0 and vim.api.nvim_get_current_buf() or args.buf
  local filetype = vim.fn['filetype#match']({ buf = buffer, filename = args.filename, contents = args.contents })
  return filetype ~= '' and filetype or nil
end

---@param filetype string
---@param option string
---@return any # the option's value in a buffer of that type
function M.get_option(filetype, option)
  return vim.api.nvim_get_option_value(option, { filetype = filetype })
end

return M
