-- What vim.lsp makes of the answers of a server in the same process.
local api, Out = vim.api, vim.fn.Out
local function range(a, b, c, d) return { start = { line = a, character = b }, ['end'] = { line = c, character = d } } end

vim.cmd('edit source.txt')
vim.fn.setline(1, { '😀 name(one)', '  body', 'end', 'name' })
local uri = vim.uri_from_bufnr(0)
local answers = {
  initialize = { capabilities = {
    textDocumentSync = 2, hoverProvider = true, referencesProvider = true, inlayHintProvider = true,
    foldingRangeProvider = true, codeLensProvider = {}, codeActionProvider = true, diagnosticProvider = {},
    documentSymbolProvider = true,
    semanticTokensProvider = { full = true, legend = { tokenTypes = { 'function' }, tokenModifiers = { 'static', 'async' } } },
  } },
  ['textDocument/hover'] = { contents = { kind = 'markdown', value = 'about\n\nit' } },
  ['textDocument/references'] = { { uri = uri, range = range(3, 0, 3, 4) }, { uri = uri, range = range(0, 3, 0, 7) } },
  ['textDocument/inlayHint'] = { { position = { line = 0, character = 8 }, label = 'n:' } },
  ['textDocument/foldingRange'] = { { startLine = 0, endLine = 2 } },
  ['textDocument/codeLens'] = { { range = range(1, 0, 1, 0), command = { title = 'Run', command = 'run' } } },
  ['textDocument/codeAction'] = { { title = 'Fix', edit = { changes = { [uri] = { { range = range(0, 8, 0, 11), newText = '1' } } } } } },
  ['textDocument/diagnostic'] = { kind = 'full', items = { { range = range(0, 3, 0, 7), message = 'pulled', severity = 2 } } },
  ['textDocument/documentSymbol'] = { { name = 'name', kind = 12, range = range(0, 0, 2, 3), selectionRange = range(0, 3, 0, 7) } },
  ['textDocument/semanticTokens/full'] = { data = { 0, 3, 4, 0, 2 } },
}
local server, count = nil, 0
local id = vim.lsp.start({ name = 'fake', cmd = function(dispatchers)
  server = dispatchers
  return {
    request = function(method, _, callback)
      count = count + 1
      vim.schedule(function() callback(nil, vim.deepcopy(answers[method])) end)
      return true, count
    end,
    notify = function() return true end,
    is_closing = function() return false end,
    terminate = function() end,
  }
end })
local function await(get)
  vim.wait(20000, function() return next(get() or {}) ~= nil end, 5)
  return get()
end

local fault = await(function() return vim.diagnostic.get(0) end)[1]
Out({ fault.col, fault.end_col, fault.message, fault.severity })
Out(await(function() return vim.lsp.semantic_tokens.get_at_pos(0, 0, 6) end)[1].modifiers)
vim.lsp.inlay_hint.enable(true, { bufnr = 0 })
Out(await(function() return vim.lsp.inlay_hint.get({ bufnr = 0 }) end)[1].inlay_hint.label)
vim.wait(20000, function() return vim.lsp.foldexpr(1) ~= '0' end, 5)
Out(vim.tbl_map(vim.lsp.foldexpr, { 1, 2, 3, 4 }))
vim.lsp.codelens.refresh({ bufnr = 0 })
Out(await(function() return vim.lsp.codelens.get(0) end)[1].command.title)

for _, ask in ipairs({ function(opts) vim.lsp.buf.references(nil, opts) end, vim.lsp.buf.document_symbol }) do
  local items
  ask({ on_list = function(list) items = list.items end })
  Out(vim.tbl_map(function(item) return { item.lnum, item.col, item.end_col, item.text } end, await(function() return items end)))
end

server.notification('$/progress', { token = 1, value = { kind = 'begin', title = 'Index' } })
server.notification('$/progress', { token = 1, value = { kind = 'report', message = 'half', percentage = 50 } })
Out(vim.lsp.status())

vim.lsp.buf.hover()
Out(api.nvim_buf_get_lines(api.nvim_win_get_buf(await(function() return { vim.b.lsp_floating_preview } end)[1]), 0, -1, true))
vim.lsp.buf.code_action({ apply = true })
vim.wait(20000, function() return vim.fn.getline(1):find('1') ~= nil end, 5)
Out(vim.fn.getline(1))

vim.lsp.buf_detach_client(0, id)
Out({ #vim.lsp.get_clients({ bufnr = 0 }), #vim.diagnostic.get(0) })
Out(tostring(require('vim.lsp._snippet_grammar').parse('f(${1:x}, $2)\\$')))
