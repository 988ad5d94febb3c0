if exists('g:loaded_gzip')
  finish
endif
let g:loaded_gzip = 1

augroup gzip
  autocmd BufReadCmd *.gz,*.bz2,*.xz,*.zst call runtime#compressed#read(expand('<amatch>'))
  autocmd BufWriteCmd *.gz,*.bz2,*.xz,*.zst call runtime#compressed#write(expand('<amatch>'))
augroup END
