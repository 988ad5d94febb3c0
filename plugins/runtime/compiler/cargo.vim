" Cargo and rustc: `:make build`, `:make clippy`, `:make test`.
if exists('g:current_compiler')
  finish
endif
let g:current_compiler = 'cargo'

CompilerSet makeprg=cargo\ $*
CompilerSet errorformat=%-Gerror:\ could\ not\ compile%.%#,%-Gwarning:\ %.%#\ generated\ %.%#
CompilerSet errorformat+=%Eerror[E%n]:\ %m,%Eerror:\ %m,%Wwarning:\ %m
CompilerSet errorformat+=%Z%*[\ ]-->\ %f:%l:%c
CompilerSet errorformat+=%Ethread\ %.%#\ panicked\ at\ %f:%l:%c:,%Z%m
CompilerSet errorformat+=%-G%.%#
