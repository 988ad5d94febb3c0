-- Hover and signature help.
local api = vim.api
local ask = require('vim.lsp._ask')
local util = require('vim.lsp.util')

local M = {}

local hovered = api.nvim_create_namespace('nvim.lsp.hover_range')
local active_parameter = api.nvim_create_namespace('nvim.lsp.signature_help')

---@param text string
---@param config { silent: boolean? }
local function nothing(text, config)
  if not config.silent then
    vim.notify(text, vim.log.levels.INFO)
  end
end

---@param answers vim.lsp.Answer[]
---@param buffer integer
---@param config table
---@return integer? buffer
---@return integer? window
function M.show_hover(answers, buffer, config)
  if buffer ~= api.nvim_get_current_buf() then
    return nil
  end
  local lines, syntax = {}, 'markdown'
  for _, answer in ipairs(answers) do
    local contents = answer.result.contents or ''
    local own = util.convert_input_to_markdown_lines(contents)
    local is_plain = type(contents) == 'table' and contents.kind == 'plaintext'
    if #answers == 1 then
      lines, syntax = own, is_plain and 'plaintext' or syntax
    elseif #own > 0 then
      lines[#lines + 1] = #lines > 0 and '---' or nil
      lines[#lines + 1] = '# ' .. answer.client.name
      vim.list_extend(lines, is_plain and { '```', table.concat(own, '\n'), '```' } or own)
    end
  end
  if #lines == 0 then
    return nothing('No information available', config)
  end
  local float, window = util.open_floating_preview(
    lines,
    syntax,
    vim.tbl_extend('keep', config, {
      focus_id = 'textDocument/hover',
    })
  )
  for _, answer in ipairs(answers) do
    if answer.result.range then
      util._highlight_range(buffer, answer.result.range, answer.client.offset_encoding, hovered, 'LspReferenceTarget')
    end
  end
  api.nvim_create_autocmd('WinClosed', {
    pattern = tostring(window),
    once = true,
    callback = function()
      pcall(api.nvim_buf_clear_namespace, buffer, hovered, 0, -1)
    end,
  })
  return float, window
end

---@param answers vim.lsp.Answer[]
---@return { client: vim.lsp.Client, help: table }[] # each signature by itself, the active one first
local function separate_signatures(answers)
  local all = {}
  for _, answer in ipairs(answers) do
    local signatures = answer.result.signatures or {}
    for step = 0, #signatures - 1 do
      local signature = signatures[(math.max(0, answer.result.activeSignature or 0) + step) % #signatures + 1]
      local help = { signatures = { signature }, activeParameter = answer.result.activeParameter }
      all[#all + 1] = { client = answer.client, help = help }
    end
  end
  return all
end

---@param answers vim.lsp.Answer[]
---@param buffer integer
---@param config table
---@return integer? buffer
---@return integer? window
function M.show_signatures(answers, buffer, config)
  local all, source = separate_signatures(answers), api.nvim_get_current_win()
  if buffer ~= api.nvim_get_current_buf() then
    return nil
  elseif #all == 0 then
    return nothing('No signature help available', config)
  end
  local function show(index, focus)
    local client = all[index].client
    local triggers = vim.tbl_get(client.server_capabilities, 'signatureHelpProvider', 'triggerCharacters')
    local lines, range =
      util.convert_signature_help_to_markdown_lines(all[index].help, vim.bo[buffer].filetype, triggers)
    local count = #all > 1 and (' (%d/%d) (<C-s> to cycle)'):format(index, #all) or ''
    local own = { focus_id = 'textDocument/signatureHelp', title = 'Signature Help: ' .. client.name .. count }
    local opts = vim.tbl_extend('keep', { focus = focus }, config, own)
    local float, window = util.open_floating_preview(lines, 'markdown', opts)
    if range then
      local group = 'LspSignatureActiveParameter'
      vim.hl.range(float, active_parameter, group, { range[1], range[2] }, { range[3], range[4] })
    end
    if #all > 1 then
      vim.keymap.set('n', '<C-s>', function()
        api.nvim_set_current_win(source)
        api.nvim_set_current_win((select(2, show(index % #all + 1, false))))
      end, { buffer = float, desc = 'Show the next signature' })
    end
    return float, window
  end
  return show(1)
end

---@param config table?
function M.hover(config)
  ask.all('textDocument/hover', ask.at_cursor(), function(answers, context)
    M.show_hover(answers, context.bufnr, config or {})
  end)
end

---@param config table?
function M.signature_help(config)
  ask.all('textDocument/signatureHelp', ask.at_cursor(), function(answers, context)
    M.show_signatures(answers, context.bufnr, config or {})
  end)
end

return M
