-- vim._with(): runs a function in another window or buffer, under modifiers, or with other settings.
local api = vim.api

local MODIFIERS = { 'hide', 'keepalt', 'keepjumps', 'keepmarks', 'keeppatterns', 'lockmarks', 'noautocmd', 'sandbox',
  'silent', 'unsilent' }

---@param context table
---@return string
local function modifiers_of(context)
  local words = vim.tbl_filter(function(name)
    return context[name]
  end, MODIFIERS)
  words[#words + 1] = context.emsg_silent and 'silent!' or nil
  return table.concat(words, ' ')
end

---Sets what `context` asks for, and gives what puts it back.
---@param context table
---@return function[]
local function change_settings(context)
  local holders = { wo = vim.wo[api.nvim_get_current_win()][0], go = vim.go, env = vim.env }
  holders.bo = vim.bo[api.nvim_get_current_buf()]
  local undo = {}
  local function change(holder, name, value)
    local old = holder[name]
    table.insert(undo, 1, function()
      holder[name] = old
    end)
    holder[name] = value
  end
  for name, value in pairs(context.o or {}) do
    local scope = api.nvim_get_option_info2(name, {}).scope
    change(holders.go, name, value)
    if scope ~= 'global' then
      change(scope == 'buf' and holders.bo or holders.wo, name, value)
    end
  end
  for _, kind in ipairs({ 'go', 'wo', 'bo', 'env' }) do
    for name, value in pairs(context[kind] or {}) do
      change(holders[kind], name, value)
    end
  end
  return undo
end

---@param context table
---@param fn function
---@return function
local function with_settings(context, fn)
  if not (context.o or context.bo or context.wo or context.go or context.env) then
    return fn
  end
  return function()
    local undo = change_settings(context)
    local ok, problem = pcall(fn)
    vim.tbl_map(pcall, undo)
    if not ok then
      error(problem, 0)
    end
  end
end

---@param context table
---@param fn function
---@return any ... the results of `fn`, unconverted
local function with(context, fn)
  local results
  local run = with_settings(context, function()
    results = vim.F.pack_len(fn())
  end)
  local modifiers, inner = modifiers_of(context), run
  if modifiers ~= '' then
    run = function()
      api.nvim__with_modifiers(modifiers, inner)
    end
  end
  if context.win then
    api.nvim_win_call(context.win, run)
  elseif context.buf then
    api.nvim_buf_call(context.buf, run)
  else
    run()
  end
  return vim.F.unpack_len(results or { n = 0 })
end

return { _with = with }
