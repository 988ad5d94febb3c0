" Vim leaves this to the user.
if has('nvim') || exists('#defaults')
  augroup editorconfig
    autocmd BufNewFile,BufReadPost,BufFilePost * call runtime#editorconfig#apply()
  augroup END
endif
