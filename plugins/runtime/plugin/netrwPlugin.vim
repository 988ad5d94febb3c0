" File managers clear the group of this name to take over folders, and plugin managers know this file by its name.
augroup FileExplorer
  autocmd BufEnter * ++nested if isdirectory(expand('<afile>')) | call runtime#folder#open() | endif
augroup END
