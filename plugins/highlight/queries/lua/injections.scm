(function_call
  name: (_) @_callee
  arguments: (arguments . (string content: _ @injection.content))
  (#any-of? @_callee "cdef" "ffi.cdef")
  (#set! injection.language "c"))

(function_call
  name: (_) @_callee
  arguments: (arguments . (string content: _ @injection.content))
  (#any-of? @_callee "vim.cmd" "vim.api.nvim_command" "vim.api.nvim_exec2")
  (#set! injection.language "vim"))

; A string that starts with the comment "; query".
((string content: _ @injection.content)
  (#lua-match? @injection.content "^%s*;+%s?query")
  (#set! injection.language "query"))
