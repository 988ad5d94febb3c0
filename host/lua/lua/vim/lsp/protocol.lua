-- Constants of the Language Server Protocol that completion and snippet plugins use without a server.

---@param names string numbered from 1
---@return table<string|integer, string|integer>
local function enumeration(names)
  return vim.tbl_add_reverse_lookup(vim.split(vim.trim(names), '%s+'))
end

return {
  CompletionItemKind = enumeration([[Text Method Function Constructor Field Variable Class Interface Module Property
    Unit Value Enum Keyword Snippet Color File Reference Folder EnumMember Constant Struct Event Operator
    TypeParameter]]),
  SymbolKind = enumeration([[File Module Namespace Package Class Method Property Field Constructor Enum Interface
    Function Variable Constant String Number Boolean Array Object Key Null EnumMember Struct Event Operator
    TypeParameter]]),
  CompletionTriggerKind = enumeration('Invoked TriggerCharacter TriggerForIncompleteCompletions'),
  DiagnosticSeverity = enumeration('Error Warning Information Hint'),
  FileChangeType = enumeration('Created Changed Deleted'),
  InsertTextFormat = enumeration('PlainText Snippet'),
  MessageType = enumeration('Error Warning Info Log Debug'),
  -- textDocument_hover is "textDocument/hover".
  Methods = setmetatable({}, {
    __index = function(_, name)
      return (name:gsub('^dollar', '$'):gsub('_', '/'))
    end,
  }),
  make_client_capabilities = function()
    return { general = {}, textDocument = {}, workspace = {}, window = {} }
  end,
}
