-- vim.lsp.protocol: the constants of the Language Server Protocol 3.17, and what this client can do.

---@alias lsp.Position { line: integer, character: integer }
---@alias lsp.Range { start: lsp.Position, ['end']: lsp.Position }
---@alias lsp.TextEdit { range: lsp.Range, newText: string }
---@alias lsp.ResponseError { code: integer, message: string, data: any }
---@alias lsp.HandlerContext { method: string, client_id: integer, bufnr: integer?, params: any, version: integer? }
---@alias lsp.Handler fun(err: lsp.ResponseError?, result: any, ctx: lsp.HandlerContext): any, lsp.ResponseError?

---@param values table<string, integer|string>
---@return table<string|integer, string|integer> # also gives the name of each value
local function two_way(values)
  local both = {}
  for name, value in pairs(values) do
    both[name], both[value] = value, name
  end
  return both
end

---@param names string between blanks
---@return string[]
local function words(names)
  return vim.split(names, '%s+', { trimempty = true })
end

---@param names string numbered from 1
---@return table<string|integer, string|integer>
local function numbered(names)
  local values = {}
  for number, name in ipairs(words(names)) do
    values[name] = number
  end
  return two_way(values)
end

local M = {
  CodeActionKind = two_way({
    Empty = '',
    QuickFix = 'quickfix',
    Refactor = 'refactor',
    RefactorExtract = 'refactor.extract',
    RefactorInline = 'refactor.inline',
    RefactorRewrite = 'refactor.rewrite',
    Source = 'source',
    SourceOrganizeImports = 'source.organizeImports',
  }),
  CodeActionTriggerKind = numbered('Invoked Automatic'),
  CompletionItemKind = numbered([[Text Method Function Constructor Field Variable Class Interface Module Property Unit
    Value Enum Keyword Snippet Color File Reference Folder EnumMember Constant Struct Event Operator TypeParameter]]),
  CompletionTag = numbered('Deprecated'),
  CompletionTriggerKind = numbered('Invoked TriggerCharacter TriggerForIncompleteCompletions'),
  DiagnosticSeverity = numbered('Error Warning Information Hint'),
  DiagnosticTag = numbered('Unnecessary Deprecated'),
  DocumentHighlightKind = numbered('Text Read Write'),
  ErrorCodes = two_way({
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    UnknownErrorCode = -32001,
    RequestCancelled = -32800,
    ContentModified = -32801,
    ServerCancelled = -32802,
    RequestFailed = -32803,
  }),
  FailureHandlingKind = two_way({
    Abort = 'abort',
    Transactional = 'transactional',
    TextOnlyTransactional = 'textOnlyTransactional',
    Undo = 'undo',
  }),
  FileChangeType = numbered('Created Changed Deleted'),
  InitializeError = numbered('unknownProtocolVersion'),
  InsertTextFormat = numbered('PlainText Snippet'),
  MarkupKind = two_way({ PlainText = 'plaintext', Markdown = 'markdown' }),
  MessageType = numbered('Error Warning Info Log Debug'),
  ResourceOperationKind = two_way({ Create = 'create', Rename = 'rename', Delete = 'delete' }),
  SymbolKind = numbered([[File Module Namespace Package Class Method Property Field Constructor Enum Interface Function
    Variable Constant String Number Boolean Array Object Key Null EnumMember Struct Event Operator TypeParameter]]),
  TextDocumentSaveReason = numbered('Manual AfterDelay FocusOut'),
  TextDocumentSyncKind = two_way({ None = 0, Full = 1, Incremental = 2 }),
  WatchKind = two_way({ Create = 1, Change = 2, Delete = 4 }),
}

-- Every method by its group. After `=` stands the server's capability that it needs.
local METHODS = {
  [''] = 'exit initialize initialized shutdown',
  ['$/'] = 'cancelRequest logTrace progress setTrace',
  ['callHierarchy/'] = 'incomingCalls outgoingCalls',
  ['client/'] = 'registerCapability unregisterCapability',
  ['codeAction/'] = 'resolve=codeActionProvider.resolveProvider',
  ['codeLens/'] = 'resolve=codeLensProvider.resolveProvider',
  ['completionItem/'] = 'resolve=completionProvider.resolveProvider',
  ['documentLink/'] = 'resolve=documentLinkProvider.resolveProvider',
  ['inlayHint/'] = 'resolve=inlayHintProvider.resolveProvider',
  ['notebookDocument/'] = 'didChange didClose didOpen didSave',
  ['telemetry/'] = 'event',
  ['textDocument/'] = [[codeAction=codeActionProvider codeLens=codeLensProvider colorPresentation
    completion=completionProvider declaration=declarationProvider definition=definitionProvider
    diagnostic=diagnosticProvider didChange=textDocumentSync didClose=textDocumentSync.openClose
    didOpen=textDocumentSync.openClose didSave=textDocumentSync.save documentColor=colorProvider
    documentHighlight=documentHighlightProvider documentLink=documentLinkProvider documentSymbol=documentSymbolProvider
    foldingRange=foldingRangeProvider formatting=documentFormattingProvider hover=hoverProvider
    implementation=implementationProvider inlayHint=inlayHintProvider inlineCompletion=inlineCompletionProvider
    inlineValue=inlineValueProvider linkedEditingRange=linkedEditingRangeProvider moniker=monikerProvider
    onTypeFormatting=documentOnTypeFormattingProvider prepareCallHierarchy=callHierarchyProvider
    prepareRename=renameProvider.prepareProvider prepareTypeHierarchy=typeHierarchyProvider publishDiagnostics
    rangeFormatting=documentRangeFormattingProvider rangesFormatting=documentRangeFormattingProvider.rangesSupport
    references=referencesProvider rename=renameProvider selectionRange=selectionRangeProvider
    semanticTokens/full=semanticTokensProvider semanticTokens/full/delta=semanticTokensProvider.full.delta
    semanticTokens/range=semanticTokensProvider.range signatureHelp=signatureHelpProvider
    typeDefinition=typeDefinitionProvider willSave=textDocumentSync.willSave
    willSaveWaitUntil=textDocumentSync.willSaveWaitUntil]],
  ['typeHierarchy/'] = 'subtypes supertypes',
  ['window/'] = [[logMessage showDocument showMessage showMessageRequest workDoneProgress/cancel
    workDoneProgress/create]],
  ['workspace/'] = [[applyEdit codeLens/refresh configuration diagnostic=diagnosticProvider.workspaceDiagnostics
    diagnostic/refresh didChangeConfiguration didChangeWatchedFiles
    didChangeWorkspaceFolders=workspace.workspaceFolders.changeNotifications
    didCreateFiles=workspace.fileOperations.didCreate didDeleteFiles=workspace.fileOperations.didDelete
    didRenameFiles=workspace.fileOperations.didRename executeCommand=executeCommandProvider foldingRange/refresh
    inlayHint/refresh inlineValue/refresh semanticTokens/refresh symbol=workspaceSymbolProvider
    textDocumentContent=workspace.textDocumentContent textDocumentContent/refresh
    willCreateFiles=workspace.fileOperations.willCreate willDeleteFiles=workspace.fileOperations.willDelete
    willRenameFiles=workspace.fileOperations.willRename workspaceFolders=workspace.workspaceFolders]],
  ['workspaceSymbol/'] = 'resolve=workspaceSymbolProvider.resolveProvider',
}

---@type table<string, string> `textDocument_hover` is "textDocument/hover"
M.Methods = {}
---@type table<string, string[]> the path to a method's capability
M._request_name_to_capability = {}
for group, entries in pairs(METHODS) do
  for name, capability in entries:gmatch('([%a/]+)=?(%S*)') do
    local method = group .. name
    M.Methods[method:gsub('^%$', 'dollar'):gsub('/', '_')] = method
    M._request_name_to_capability[method] = capability ~= '' and vim.split(capability, '.', { plain = true }) or nil
  end
end

---@param enumeration table numbered from 1
---@return { valueSet: integer[] }
local function all_of(enumeration)
  local values = {}
  for number in ipairs(enumeration) do
    values[number] = number
  end
  return { valueSet = values }
end

---@param dynamic boolean whether a server may register the feature later
---@param details table?
---@return table
local function feature(dynamic, details)
  details = details or {}
  details.dynamicRegistration = dynamic
  return details
end

---@return table
local function text_document_capabilities()
  local function markup()
    return { 'markdown', 'plaintext' }
  end
  local action_kinds = words([[quickfix refactor refactor.extract refactor.inline refactor.rewrite source
    source.organizeImports]])
  return {
    callHierarchy = feature(false),
    codeAction = feature(true, {
      codeActionLiteralSupport = { codeActionKind = { valueSet = { '', unpack(action_kinds) } } },
      dataSupport = true,
      isPreferredSupport = true,
      resolveSupport = { properties = { 'edit', 'command' } },
    }),
    codeLens = feature(false, { resolveSupport = { properties = { 'command' } } }),
    completion = feature(false, {
      completionItem = {
        commitCharactersSupport = false,
        deprecatedSupport = true,
        documentationFormat = markup(),
        preselectSupport = false,
        resolveSupport = { properties = { 'additionalTextEdits', 'command' } },
        snippetSupport = true,
        tagSupport = all_of(M.CompletionTag),
      },
      completionItemKind = all_of(M.CompletionItemKind),
      completionList = { itemDefaults = words('editRange insertTextFormat insertTextMode data') },
      contextSupport = true,
    }),
    declaration = { linkSupport = true },
    definition = feature(true, { linkSupport = true }),
    diagnostic = feature(false, { tagSupport = all_of(M.DiagnosticTag) }),
    documentHighlight = feature(false),
    documentSymbol = feature(false, { hierarchicalDocumentSymbolSupport = true, symbolKind = all_of(M.SymbolKind) }),
    foldingRange = feature(false, {
      foldingRange = { collapsedText = true },
      foldingRangeKind = { valueSet = { 'comment', 'imports', 'region' } },
      lineFoldingOnly = true,
    }),
    formatting = feature(true),
    hover = feature(true, { contentFormat = markup() }),
    implementation = { linkSupport = true },
    inlayHint = feature(true, { resolveSupport = { properties = words('textEdits tooltip location command') } }),
    publishDiagnostics = { dataSupport = true, relatedInformation = true, tagSupport = all_of(M.DiagnosticTag) },
    rangeFormatting = feature(true, { rangesSupport = true }),
    references = feature(false),
    rename = feature(true, { prepareSupport = true }),
    semanticTokens = feature(false, {
      augmentsSyntaxTokens = true,
      formats = { 'relative' },
      multilineTokenSupport = false,
      overlappingTokenSupport = true,
      requests = { full = { delta = true }, range = false },
      serverCancelSupport = false,
      tokenModifiers = words([[declaration definition readonly static deprecated abstract async modification
        documentation defaultLibrary]]),
      tokenTypes = words([[namespace type class enum interface struct typeParameter parameter variable property
        enumMember event function method macro keyword modifier comment string number regexp operator decorator]]),
    }),
    signatureHelp = feature(false, {
      signatureInformation = {
        activeParameterSupport = true,
        documentationFormat = markup(),
        parameterInformation = { labelOffsetSupport = true },
      },
    }),
    synchronization = feature(false, { didSave = true, willSave = true, willSaveWaitUntil = true }),
    typeDefinition = { linkSupport = true },
  }
end

---@return table # a new ClientCapabilities
function M.make_client_capabilities()
  return {
    general = { positionEncodings = { 'utf-8', 'utf-16', 'utf-32' } },
    textDocument = text_document_capabilities(),
    window = {
      showDocument = { support = true },
      showMessage = { messageActionItem = { additionalPropertiesSupport = true } },
      workDoneProgress = true,
    },
    workspace = {
      applyEdit = true,
      configuration = true,
      didChangeConfiguration = feature(false),
      -- Linux watches each folder by itself, which is slow in a large project. So there it waits to be asked for.
      didChangeWatchedFiles = feature(jit.os == 'OSX', { relativePatternSupport = true }),
      inlayHint = { refreshSupport = true },
      semanticTokens = { refreshSupport = true },
      symbol = feature(false, { symbolKind = all_of(M.SymbolKind) }),
      workspaceEdit = { resourceOperations = { 'rename', 'create', 'delete' } },
      workspaceFolders = true,
    },
  }
end

---Spells out the short forms of `textDocumentSync`, in place.
---@param capabilities table
---@return table? capabilities
function M.resolve_capabilities(capabilities)
  local sync = capabilities.textDocumentSync
  if type(sync) == 'table' then
    return capabilities
  elseif sync ~= nil and not (type(sync) == 'number' and M.TextDocumentSyncKind[sync]) then
    vim.notify('Invalid textDocumentSync from the server: ' .. vim.inspect(sync), vim.log.levels.ERROR)
    return nil
  end
  capabilities.textDocumentSync = {
    change = sync or M.TextDocumentSyncKind.None,
    openClose = sync ~= nil,
    save = { includeText = false },
    willSave = false,
    willSaveWaitUntil = false,
  }
  return capabilities
end

return M
