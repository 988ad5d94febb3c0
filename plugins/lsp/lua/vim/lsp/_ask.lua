-- Asking all the servers of the current buffer on the user's behalf.
local api = vim.api
local M = {}

---@alias vim.lsp.Answer { client: vim.lsp.Client, result: any }

---@param client vim.lsp.Client
---@param err lsp.ResponseError|string
function M.report(client, err)
  local text = type(err) == 'table' and ('%s: %s'):format(err.code, err.message) or err
  vim.notify(('%s: %s'):format(client.name, text), vim.log.levels.ERROR)
end

---@param extra table? more parameters
---@return fun(client: vim.lsp.Client): table # the cursor's position in that client's encoding
function M.at_cursor(extra)
  local window = api.nvim_get_current_win()
  return function(client)
    return vim.tbl_extend('force', vim.lsp.util.make_position_params(window, client.offset_encoding), extra or {})
  end
end

---Reports any errors, and gives `use` the results that are not empty.
---@param method string
---@param params table|fun(client: vim.lsp.Client): table
---@param use fun(answers: vim.lsp.Answer[], context: lsp.HandlerContext)
function M.all(method, params, use)
  if #vim.lsp.get_clients({ bufnr = 0, method = method }) == 0 then
    return vim.notify(vim.lsp._unsupported_method(method), vim.log.levels.WARN)
  end
  vim.lsp.buf_request_all(0, method, params, function(replies, context)
    local answers = {}
    for id, reply in vim.spairs(replies) do
      local client = vim.lsp.get_client_by_id(id)
      if client and reply.err then
        M.report(client, reply.err)
      elseif client and type(reply.result) == 'table' and next(reply.result) then
        answers[#answers + 1] = { client = client, result = reply.result }
      end
    end
    use(answers, context)
  end)
end

---@return { start: integer[], ['end']: integer[] }? # lines from 1 and columns from 0, in Visual mode
function M.selection()
  local mode = api.nvim_get_mode().mode
  if mode ~= 'v' and mode ~= 'V' then
    return nil
  end
  local start, finish = { vim.fn.line('v'), vim.fn.col('v') - 1 }, api.nvim_win_get_cursor(0)
  if finish[1] < start[1] or (finish[1] == start[1] and finish[2] < start[2]) then
    start, finish = finish, start
  end
  if mode == 'V' then
    start[2], finish[2] = 0, math.max(0, #vim.fn.getline(finish[1]) - 1)
  end
  return { start = start, ['end'] = finish }
end

return M
