" The Go compiler.
if exists('g:current_compiler')
  finish
endif
let g:current_compiler = 'go'

CompilerSet makeprg=go\ build\ ./...
CompilerSet errorformat=%f:%l:%c:\ %m,%f:%l:\ %m
CompilerSet errorformat+=%-G%.%#
