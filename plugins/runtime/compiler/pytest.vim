" Python tests, with one line for each failure.
if exists('g:current_compiler')
  finish
endif
let g:current_compiler = 'pytest'

CompilerSet makeprg=pytest\ --quiet\ --tb=line
CompilerSet errorformat=%f:%l:\ %m
CompilerSet errorformat+=%-G%.%#
