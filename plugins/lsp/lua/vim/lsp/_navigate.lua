-- Definitions, references, symbols and hierarchies.
local api = vim.api
local ask = require('vim.lsp._ask')
local locations = require('vim.lsp._locations')
local util = require('vim.lsp.util')

local M = {}

---@param answers vim.lsp.Answer[]
---@param title string
---@param context lsp.HandlerContext
---@return table # as setqflist() takes it
local function list_of(answers, title, context)
  local items = {}
  for _, answer in ipairs(answers) do
    local found = vim.islist(answer.result) and answer.result or { answer.result }
    vim.list_extend(items, util.locations_to_items(found, answer.client.offset_encoding))
  end
  return { title = title, items = items, context = { bufnr = context.bufnr, method = context.method } }
end

for name, method in pairs({
  declaration = 'textDocument/declaration',
  definition = 'textDocument/definition',
  implementation = 'textDocument/implementation',
  type_definition = 'textDocument/typeDefinition',
}) do
  ---Jumps to the only place, or lists them.
  ---@param opts { on_list: function?, loclist: boolean?, reuse_win: boolean? }?
  M[name] = function(opts)
    opts = opts or {}
    ask.all(method, ask.at_cursor(), function(answers, context)
      local list = list_of(answers, 'LSP locations', context)
      if #list.items == 0 then
        vim.notify('No locations found', vim.log.levels.INFO)
      elseif #list.items == 1 and not opts.on_list then
        util.show_document(list.items[1].user_data, answers[1].client.offset_encoding, { reuse_win = opts.reuse_win })
      else
        locations.present(list, opts)
      end
    end)
  end
end

---@param wanted { includeDeclaration: boolean }?
---@param opts { on_list: function?, loclist: boolean? }?
function M.references(wanted, opts)
  vim.validate('context', wanted, 'table', true)
  local params = ask.at_cursor({ context = wanted or { includeDeclaration = true } })
  ask.all('textDocument/references', params, function(answers, context)
    if #answers == 0 then
      return vim.notify('No references found', vim.log.levels.INFO)
    end
    locations.present(list_of(answers, 'References', context), opts)
  end)
end

---@param answers vim.lsp.Answer[]
---@param context lsp.HandlerContext
---@param opts { on_list: function?, loclist: boolean? }?
function M.show_symbols(answers, context, opts)
  local items = {}
  for _, answer in ipairs(answers) do
    vim.list_extend(items, util.symbols_to_items(answer.result, context.bufnr, answer.client.offset_encoding))
  end
  if #items == 0 then
    return vim.notify('No symbols found', vim.log.levels.INFO)
  end
  local query = context.params and context.params.query
  local title = query and ("Symbols matching '%s'"):format(query)
    or 'Symbols in ' .. vim.fn.fnamemodify(api.nvim_buf_get_name(context.bufnr), ':.')
  locations.present({ title = title, items = items, context = context }, opts)
end

---@param opts { on_list: function?, loclist: boolean? }?
function M.document_symbol(opts)
  ask.all('textDocument/documentSymbol', { textDocument = util.make_text_document_params() }, function(answers, context)
    M.show_symbols(answers, context, vim.tbl_extend('keep', opts or {}, { loclist = true }))
  end)
end

---@param query string?
---@param opts { on_list: function?, loclist: boolean? }?
function M.workspace_symbol(query, opts)
  query = query or vim.F.npcall(vim.fn.input, 'Query: ')
  if query then
    ask.all('workspace/symbol', { query = query }, function(answers, context)
      M.show_symbols(answers, context, opts)
    end)
  end
end

---Asks what stands at the cursor, and then for its relatives.
---@param preparation string
---@param method string
local function hierarchy(preparation, method)
  ask.all(preparation, ask.at_cursor(), function(answers, context)
    local choices = {}
    for _, answer in ipairs(answers) do
      for _, item in ipairs(answer.result) do
        choices[#choices + 1] = { client = answer.client, item = item }
      end
    end
    local function follow(choice)
      return choice and choice.client:request(method, { item = choice.item }, nil, context.bufnr)
    end
    if #choices == 0 then
      vim.notify('No item resolved', vim.log.levels.WARN)
    elseif #choices == 1 then
      follow(choices[1])
    else
      local function describe(choice)
        return vim.trim(choice.item.name .. ' ' .. (choice.item.detail or ''))
      end
      vim.ui.select(choices, { prompt = 'Select an item:', kind = 'hierarchy', format_item = describe }, follow)
    end
  end)
end

function M.incoming_calls()
  hierarchy('textDocument/prepareCallHierarchy', 'callHierarchy/incomingCalls')
end

function M.outgoing_calls()
  hierarchy('textDocument/prepareCallHierarchy', 'callHierarchy/outgoingCalls')
end

---@param kind 'subtypes'|'supertypes'
function M.typehierarchy(kind)
  hierarchy('textDocument/prepareTypeHierarchy', 'typeHierarchy/' .. (kind == 'subtypes' and kind or 'supertypes'))
end

return M
