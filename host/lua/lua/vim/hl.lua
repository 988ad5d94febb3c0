-- vim.hl: highlighting a range, and the text just yanked.
local api = vim.api

local M = { priorities = { syntax = 50, treesitter = 100, semantic_tokens = 125, diagnostics = 150, user = 200 } }

local DEFAULT_YANK_TIMEOUT_MS = 150

---@param buffer integer
---@param place integer[]|string a row and column from 0, or a name for getpos()
---@return integer row
---@return integer col
---@return string line
local function locate(buffer, place)
  if type(place) == 'string' then
    local position = vim.fn.getpos(place)
    place = { position[2] - 1, position[3] - 1 }
  end
  local row = math.max(0, math.min(place[1], api.nvim_buf_line_count(buffer) - 1))
  local line = api.nvim_buf_get_lines(buffer, row, row + 1, true)[1]
  return row, (place[2] < 0 or place[1] > row) and #line or math.min(place[2], #line), line
end

---@param buffer integer
---@param namespace integer
---@param group string
---@param start integer[]|string
---@param finish integer[]|string
---@param opts { regtype: string?, inclusive: boolean?, priority: integer?, timeout: integer? }?
---@return uv.Timer? timer
---@return function? clear
function M.range(buffer, namespace, group, start, finish, opts)
  opts, buffer = opts or {}, buffer == 0 and api.nvim_get_current_buf() or buffer
  local row, col = locate(buffer, start)
  local end_row, end_col, last_line = locate(buffer, finish)
  if opts.inclusive and end_col < #last_line then
    end_col = end_col + 1 + vim.str_utf_end(last_line, end_col + 1)
  end
  local shape = (opts.regtype or 'v'):sub(1, 1)
  if shape == 'v' and not opts.inclusive and end_col == 0 and end_row > row and finish[2] == 0 then
    end_row, end_col = locate(buffer, { end_row - 1, -1 })
  end
  local marks = {}
  local function mark(from_row, from_col, to_row, to_col)
    local priority = opts.priority or M.priorities.user
    local look = { end_row = to_row, end_col = to_col, hl_group = group, priority = priority, strict = false }
    marks[#marks + 1] = api.nvim_buf_set_extmark(buffer, namespace, from_row, from_col, look)
  end
  if shape == 'v' and type(finish) == 'table' and finish[2] == -1 then
    mark(row, col, end_row + 1, 0)
  elseif shape == 'v' then
    mark(row, col, end_row, end_col)
  elseif shape == 'V' then
    mark(row, 0, end_row + 1, 0)
  else
    -- A block's sides are screen columns, which are other bytes in each line.
    local from, to = { buffer, row + 1, col + 1, 0 }, { buffer, end_row + 1, math.max(end_col, 1), 0 }
    for _, ends in ipairs(vim.fn.getregionpos(from, to, { type = opts.regtype, exclusive = false })) do
      mark(ends[1][2] - 1, math.max(ends[1][3] - 1, 0), ends[2][2] - 1, ends[2][3])
    end
  end
  local function clear()
    for _, id in ipairs(api.nvim_buf_is_valid(buffer) and marks or {}) do
      api.nvim_buf_del_extmark(buffer, namespace, id)
    end
    marks = {}
  end
  if (opts.timeout or -1) >= 0 then
    return vim.defer_fn(clear, opts.timeout), clear
  end
end

---@type function? takes the highlight off the text yanked last
local clear_yanked

---For a TextYankPost autocommand.
---@param opts { higroup: string?, timeout: integer?, on_macro: boolean?, on_visual: boolean?, event: table? }?
function M.on_yank(opts)
  opts = opts or {}
  local event = opts.event or vim.v.event
  local unwanted = (not opts.on_macro and vim.fn.reg_executing() ~= '') or (opts.on_visual == false and event.visual)
  if event.operator == 'y' and event.regtype ~= '' and not unwanted then
    local namespace = api.nvim_create_namespace('nvim.hlyank')
    if clear_yanked then
      clear_yanked()
    end
    api.nvim__ns_set(namespace, { wins = { api.nvim_get_current_win() } })
    clear_yanked = select(2, M.range(0, namespace, opts.higroup or 'IncSearch', "'[", "']", {
      regtype = event.regtype,
      inclusive = true,
      priority = opts.priority,
      timeout = opts.timeout or DEFAULT_YANK_TIMEOUT_MS,
    }))
  end
end

return M
