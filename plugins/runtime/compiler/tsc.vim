" The TypeScript compiler.
if exists('g:current_compiler')
  finish
endif
let g:current_compiler = 'tsc'

CompilerSet makeprg=tsc\ --noEmit\ --pretty\ false
CompilerSet errorformat=%f(%l\\,%c):\ %trror\ TS%n:\ %m
CompilerSet errorformat+=%-G%.%#
