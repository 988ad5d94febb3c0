-- Formatting by a server: vim.lsp.buf.format() and 'formatexpr'.
local api = vim.api
local position = require('vim.lsp._position')
local util = require('vim.lsp.util')

local M = {}

local FORMAT_TIMEOUT_MS, FORMATEXPR_TIMEOUT_MS = 1000, 500

---@param client vim.lsp.Client
---@param buffer integer
---@param range table? one, or a list of them
---@param options table?
---@return table
local function params_for(client, buffer, range, options)
  local params = api.nvim_buf_call(buffer, function()
    return util.make_formatting_params(options)
  end)
  local function convert(one)
    return util.make_given_range_params(one.start, one['end'], buffer, client.offset_encoding).range
  end
  if range and range.start then
    params.range = convert(range)
  elseif range then
    params.ranges = vim.tbl_map(convert, range)
  end
  return params
end

---@param client vim.lsp.Client
---@param method string
---@param params table
---@param timeout integer
---@param buffer integer
local function format_now(client, method, params, timeout, buffer)
  local reply, problem = client:request_sync(method, params, timeout, buffer)
  problem = problem or (reply and reply.err and reply.err.message)
  if problem then
    vim.notify(('[LSP][%s] %s'):format(client.name, problem), vim.log.levels.WARN)
  elseif reply and reply.result then
    util.apply_text_edits(reply.result, buffer, client.offset_encoding)
  end
end

---@param opts table?
function M.format(opts)
  opts = opts or {}
  local buffer, range = position.buffer(opts.bufnr), opts.range or require('vim.lsp._ask').selection()
  local method = 'textDocument/'
    .. (not range and 'formatting' or range.start and 'rangeFormatting' or 'rangesFormatting')
  local clients = vim.lsp.get_clients({ id = opts.id, bufnr = buffer, name = opts.name, method = method })
  clients = opts.filter and vim.tbl_filter(opts.filter, clients) or clients
  if #clients == 0 then
    return vim.notify('[LSP] Format request failed, no matching language servers.')
  end
  -- One after another, since each works on the text that the last has left.
  local function format_from(index)
    local client = clients[index]
    local params = client and params_for(client, buffer, range, opts.formatting_options)
    if client and opts.async then
      client:request(method, params, function(...)
        client:_handler(method)(...)
        format_from(index + 1)
      end, buffer)
    elseif client then
      format_now(client, method, params, opts.timeout_ms or FORMAT_TIMEOUT_MS, buffer)
      format_from(index + 1)
    end
  end
  format_from(1)
end

---@param opts { timeout_ms: integer? }?
---@return 0|1 # 1 leaves the work to the editor
function M.formatexpr(opts)
  local method, buffer = 'textDocument/rangeFormatting', api.nvim_get_current_buf()
  local client = vim.lsp.get_clients({ bufnr = buffer, method = method })[1]
  if not client or vim.fn.mode():find('^[iR]') then
    return 1
  end
  local first, last = vim.v.lnum - 1, vim.v.lnum + vim.v.count - 2
  local params = params_for(client, buffer)
  local ending = position.at(buffer, last, #position.line(buffer, last), client.offset_encoding)
  params.range = { start = { line = first, character = 0 }, ['end'] = ending }
  format_now(client, method, params, opts and opts.timeout_ms or FORMATEXPR_TIMEOUT_MS, buffer)
  return 0
end

return M
