-- Renaming and code actions.
local api = vim.api
local ask = require('vim.lsp._ask')
local position = require('vim.lsp._position')
local util = require('vim.lsp.util')

local M = {}

---@param prepared table the reply to `prepareRename`
---@param buffer integer
---@param encoding vim.Encoding
---@return string?
local function prepared_name(prepared, buffer, encoding)
  local range = prepared.start and prepared or prepared.range
  if prepared.placeholder or not range then
    return prepared.placeholder
  end
  local from, to = position.column(buffer, range.start, encoding), position.column(buffer, range['end'], encoding)
  return api.nvim_buf_get_text(buffer, range.start.line, from, range['end'].line, to, {})[1]
end

---The first server that finds something to rename does it: a second would edit what the first has changed.
---@param new_name string?
---@param opts { filter: (fun(client: vim.lsp.Client): boolean?)?, name: string?, bufnr: integer? }?
function M.rename(new_name, opts)
  opts = opts or {}
  local buffer, word, at_cursor = position.buffer(opts.bufnr), vim.fn.expand('<cword>'), ask.at_cursor()
  local clients = vim.lsp.get_clients({ bufnr = buffer, name = opts.name, method = 'textDocument/rename' })
  clients = opts.filter and vim.tbl_filter(opts.filter, clients) or clients
  if #clients == 0 then
    return vim.notify('[LSP] Rename, no matching language servers with rename capability.')
  end
  local all_params = vim.tbl_map(at_cursor, clients)
  local try

  local function rename(index, name)
    new_name = name
    local client = clients[index]
    client:request('textDocument/rename', vim.tbl_extend('force', all_params[index], { newName = name }), function(...)
      local err, edit = ...
      if not err and not edit and not clients[index + 1] then
        vim.notify("The language server couldn't provide a rename result", vim.log.levels.INFO)
      end
      client:_handler('textDocument/rename')(...)
      return not edit and clients[index + 1] and try(index + 1)
    end, buffer)
  end

  local function ask_name(index, old_name)
    if new_name then
      return rename(index, new_name)
    end
    vim.ui.input({ prompt = 'New Name: ', default = old_name }, function(name)
      return name and name ~= '' and rename(index, name)
    end)
  end

  function try(index)
    local client = clients[index]
    if not client:supports_method('textDocument/prepareRename', buffer) then
      return ask_name(index, word)
    end
    client:request('textDocument/prepareRename', all_params[index], function(err, prepared)
      if not err and prepared then
        ask_name(index, prepared_name(prepared, buffer, client.offset_encoding) or word)
      elseif clients[index + 1] then
        try(index + 1)
      else
        vim.notify(
          err and 'Error on prepareRename: ' .. (err.message or '') or 'Nothing to rename',
          vim.log.levels.INFO
        )
      end
    end, buffer)
  end
  try(1)
end

---@param action table a CodeAction or a Command
---@param client vim.lsp.Client
---@param context lsp.HandlerContext
local function perform(action, client, context)
  if action.edit then
    local applied, problem = pcall(util.apply_workspace_edit, action.edit, client.offset_encoding)
    if not applied then
      return ask.report(client, problem)
    end
  end
  if action.command then
    client:exec_cmd(type(action.command) == 'table' and action.command or action, context)
  end
end

---@param choice { action: table, ctx: lsp.HandlerContext }?
local function resolve_and_perform(choice)
  local client = choice and vim.lsp.get_client_by_id(choice.ctx.client_id)
  if not client then
    return
  end
  local action, context = choice.action, choice.ctx
  local is_whole = type(action.command) == 'string' or (action.edit and action.command)
  if action.disabled then
    return ask.report(client, action.disabled.reason)
  elseif is_whole or not client:supports_method('codeAction/resolve', context.bufnr) then
    return perform(action, client, context)
  end
  client:request('codeAction/resolve', action, function(err, resolved)
    if err and not (action.edit or action.command) then
      return ask.report(client, err)
    end
    perform(not err and resolved or action, client, context)
  end, context.bufnr)
end

---@param action table
---@param kinds string[]?
---@return boolean
local function is_of_kind(action, kinds)
  return not kinds
    or vim.iter(kinds):any(function(kind)
      return vim.startswith((action.kind or '') .. '.', kind .. '.')
    end)
end

---@param client vim.lsp.Client
---@param buffer integer
---@return table[] # what it has reported on the cursor's line
local function diagnostics_at_cursor(client, buffer)
  local own = vim.lsp.diagnostic
  local namespaces = { own.get_namespace(client.id, false), own.get_namespace(client.id, true) }
  return own.from(vim.diagnostic.get(buffer, { namespace = namespaces, lnum = vim.fn.line('.') - 1 }))
end

---@param opts { context: table?, filter: function?, apply: boolean?, range: table? }?
function M.code_action(opts)
  vim.validate('options', opts, 'table', true)
  opts = opts or {}
  local wanted, range = opts.context or {}, opts.range or ask.selection()
  local function params_for(client, buffer)
    local encoding = client.offset_encoding
    local params = range and util.make_given_range_params(range.start, range['end'], buffer, encoding)
      or util.make_range_params(0, encoding)
    local inferred = { diagnostics = diagnostics_at_cursor(client, buffer), triggerKind = 1 }
    params.context = vim.tbl_extend('keep', wanted, inferred)
    return params
  end
  ask.all('textDocument/codeAction', params_for, function(answers, context)
    local choices = {}
    for _, answer in ipairs(answers) do
      local own = vim.tbl_extend('force', context, { client_id = answer.client.id })
      for _, action in ipairs(answer.result) do
        if is_of_kind(action, wanted.only) and (not opts.filter or opts.filter(action)) then
          choices[#choices + 1] = { action = action, ctx = own }
        end
      end
    end
    if #choices == 0 then
      return vim.notify('No code actions available', vim.log.levels.INFO)
    elseif opts.apply and #choices == 1 then
      return resolve_and_perform(choices[1])
    end
    local function describe(choice)
      local client = #answers > 1 and vim.lsp.get_client_by_id(choice.ctx.client_id)
      return choice.action.title:gsub('\r?\n', '\\n') .. (client and (' [%s]'):format(client.name) or '')
    end
    vim.ui.select(
      choices,
      { prompt = 'Code actions:', kind = 'codeaction', format_item = describe },
      resolve_and_perform
    )
  end)
end

return M
