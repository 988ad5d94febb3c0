" Neovim's keys for a language server. They hide Vim's own `gr` and `[d`, so only an attached buffer gets them.

let s:KEYS = [
      \ ['n', 'grn', 'vim.lsp.buf.rename()'],
      \ ['n', 'gra', 'vim.lsp.buf.code_action()'],
      \ ['x', 'gra', 'vim.lsp.buf.code_action()'],
      \ ['n', 'grr', 'vim.lsp.buf.references()'],
      \ ['n', 'gri', 'vim.lsp.buf.implementation()'],
      \ ['n', 'grt', 'vim.lsp.buf.type_definition()'],
      \ ['n', 'gO', 'vim.lsp.buf.document_symbol()'],
      \ ['i', '<C-S>', 'vim.lsp.buf.signature_help()'],
      \ ['n', ']d', 'vim.diagnostic.jump({ count = vim.v.count1 })'],
      \ ['n', '[d', 'vim.diagnostic.jump({ count = -vim.v.count1 })'],
      \ ['n', '<C-W>d', 'vim.diagnostic.open_float()'],
      \ ]

function! defaults#servers#attached(buffer) abort
  call nvim_buf_call(a:buffer, function('s:Map'))
endfunction

function! s:Map() abort
  for [mode, keys, code] in s:KEYS
    if empty(mapcheck(keys, mode))
      call nvim_buf_set_keymap(0, mode, keys, '<Cmd>lua ' . code . '<CR>', #{noremap: v:true, desc: code})
    endif
  endfor
endfunction
