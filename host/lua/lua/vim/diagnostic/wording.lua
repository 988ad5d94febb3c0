-- What all the displays of diagnostics share: their order, their messages and their colours.
local M = { SEVERITIES = { 'Error', 'Warn', 'Info', 'Hint' } }

---@alias vim.diagnostic.Worded { diagnostic: vim.Diagnostic, message: string }

---@param kind string
---@param diagnostic vim.Diagnostic
---@return string
function M.group(kind, diagnostic)
  return 'Diagnostic' .. kind .. M.SEVERITIES[diagnostic.severity or 1]
end

---@param diagnostics vim.Diagnostic[]
---@param rank fun(diagnostic: vim.Diagnostic): number
---@return vim.Diagnostic[] # a copy, in which those of one rank keep their order
function M.sorted(diagnostics, rank)
  local entries = {}
  for index, diagnostic in ipairs(diagnostics) do
    entries[index] = { rank(diagnostic), index }
  end
  table.sort(entries, function(left, right)
    return left[1] < right[1] or (left[1] == right[1] and left[2] < right[2])
  end)
  return vim.tbl_map(function(entry)
    return diagnostics[entry[2]]
  end, entries)
end

---@param buffer integer?
---@return boolean
local function has_several_sources(buffer)
  local sources = {}
  for _, diagnostic in ipairs(vim.diagnostic.get(buffer)) do
    sources[diagnostic.source or ''] = true
  end
  sources[''] = nil
  return vim.tbl_count(sources) > 1
end

---@param diagnostics vim.Diagnostic[] of one buffer
---@param opts { format: (fun(diagnostic: vim.Diagnostic): string?)?, source: (boolean|string)? }
---@return vim.diagnostic.Worded[] # without those that `format` has no words for
function M.messages(diagnostics, opts)
  local names_source, worded = opts.source, {}
  if names_source == 'if_many' then
    names_source = #diagnostics > 0 and has_several_sources(diagnostics[1].bufnr)
  end
  for _, diagnostic in ipairs(diagnostics) do
    local message = diagnostic.message
    if opts.format then
      message = opts.format(diagnostic)
    end
    if message then
      local source = names_source and diagnostic.source and diagnostic.source .. ': ' or ''
      worded[#worded + 1] = { diagnostic = diagnostic, message = source .. message }
    end
  end
  return worded
end

return M
