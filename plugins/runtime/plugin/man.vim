" Vim leaves this to the user.
if (has('nvim') || exists('#defaults')) && !exists('g:loaded_man')
  command -bar -nargs=* -range=0 -complete=shellcmd Man call runtime#man#show(<q-mods>, <count>, [<f-args>])
endif
