" Vim leaves this to the user.
if has('nvim') || exists('#defaults')
  packadd matchit
endif
