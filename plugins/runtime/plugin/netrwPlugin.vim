" File managers clear the group of this name to take over folders, and plugin managers know this file by its name.
augroup FileExplorer
  autocmd BufEnter * ++nested if isdirectory(expand('<afile>')) | call runtime#folder#open() | endif
augroup END

if !exists('g:loaded_netrwPlugin')
  command -bar -nargs=? -complete=dir Explore call runtime#folder#explore('edit', <q-args>)
  command -bar -nargs=? -complete=dir Sexplore call runtime#folder#explore('split', <q-args>)
  command -bar -nargs=? -complete=dir Vexplore call runtime#folder#explore('vsplit', <q-args>)
  command -bar -nargs=? -complete=dir Texplore call runtime#folder#explore('tabedit', <q-args>)
endif
