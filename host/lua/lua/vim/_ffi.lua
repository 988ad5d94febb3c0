-- The few C symbols of Neovim that well-known plugins reach through `ffi.C`. docs/lua.md lists them.
local ffi = package.loaded.ffi or package.preload.ffi()
package.loaded.ffi = ffi
local api, real, declare = vim.api, ffi.C, ffi.cdef

---@type table<string, fun(): any> how to read each variable
local variables = {
  search_match_lines = function()
    return api.nvim__last_match()[1]
  end,
  search_match_endcol = function()
    return api.nvim__last_match()[2]
  end,
}
for name in ('allbuf_lock cmdpreview expr_map_lock no_mapping textlock'):gmatch('%S+') do
  variables[name] = function()
    return api.nvim__locks()[name]
  end
end

-- A `win_T *` is the window's id here, since plugins only pass it on.
local symbols = { CancelRedo = api.nvim__cancel_redo }

---@param window integer
---@return integer?
function symbols.find_window_by_handle(window)
  window = window == 0 and api.nvim_get_current_win() or window
  return api.nvim_win_is_valid(window) and window or nil
end

---@param window integer
---@param line integer
---@return { start: integer, level: integer, llevel: integer, lines: integer }
function symbols.fold_info(window, line)
  return (api.nvim__fold_info(window, line))
end

---@param window integer
function symbols.clearFolding(window)
  api.nvim__clear_folds(window)
end

---@param window integer
function symbols.changed_window_setting(window)
  api.nvim__refresh_folds(window)
end

---@param window integer
---@param first { lnum: integer }
---@param last { lnum: integer }
function symbols.foldCreate(window, first, last)
  api.nvim__create_fold(window, tonumber(first.lnum), tonumber(last.lnum))
end

for name, counts_filler in pairs({ plines_win = true, plines_win_nofill = false }) do
  symbols[name] = function(window, line, is_limited)
    local rows = api.nvim_win_text_height(window, { start_row = line - 1, end_row = line - 1 })
    local most = is_limited and api.nvim_win_get_height(window) or math.huge
    return math.min(rows.all - rows.fill, most) + (counts_filler and rows.fill or 0)
  end
end

---@param text ffi.cdata*
---@return integer # the bytes of its first character
function symbols.utf_ptr2len(text)
  local first = ffi.string(text):match('^[\194-\244][\128-\191]+') or ffi.string(text):sub(1, 1)
  return #first
end

-- Each redraw places the cursor.
function symbols.setcursor_mayforce() end

local ATTRIBUTE_BITS = { reverse = 1, bold = 2, italic = 4, underline = 8, undercurl = 16, standout = 256,
  strikethrough = 128 }

---The attribute numbers that vim.ui_attach() gives are those of highlight groups.
---@param group integer
---@return table
function symbols.syn_attr2entry(group)
  local look, bits = api.nvim_get_hl(0, { id = group, link = false }), 0
  for name, value in pairs(ATTRIBUTE_BITS) do
    bits = bits + (look[name] and value or 0)
  end
  return {
    rgb_ae_attr = bits,
    rgb_fg_color = look.fg or -1,
    rgb_bg_color = look.bg or -1,
    rgb_sp_color = look.sp or -1,
    cterm_ae_attr = bits,
    cterm_fg_color = (look.ctermfg or -1) + 1,
    cterm_bg_color = (look.ctermbg or -1) + 1,
    hl_blend = look.blend or -1,
  }
end

ffi.C = setmetatable(symbols, {
  __index = function(_, name)
    if variables[name] then
      return variables[name]()
    end
    local value = real[name]
    -- A real function is kept, so that calling it costs no more than it did.
    if type(value) == 'cdata' and tostring(ffi.typeof(value)):find('^ctype<[^(]*%(%)>$') then
      rawset(symbols, name, value)
    end
    return value
  end,
  -- Plugins write those variables to put back what their own searches changed, and nothing here depends on that.
  __newindex = function(_, name, value)
    if not variables[name] then
      real[name] = value
    end
  end,
})

---@type table<string, true>
local declared = {}

---A reloaded plugin declares its types again, which would be an error.
---@param declarations string
function ffi.cdef(declarations, ...)
  if not declared[declarations] or select('#', ...) > 0 then
    declare(declarations, ...)
    declared[declarations] = true
  end
end
