" GCC and Clang, run by make.
if exists('g:current_compiler')
  finish
endif
let g:current_compiler = 'gcc'

CompilerSet makeprg=make
CompilerSet errorformat=%f:%l:%c:\ %trror:\ %m,%f:%l:%c:\ fatal\ %trror:\ %m
CompilerSet errorformat+=%f:%l:%c:\ %tarning:\ %m,%f:%l:%c:\ %tote:\ %m
CompilerSet errorformat+=%Dmake%.%#:\ Entering\ directory\ '%f'
CompilerSet errorformat+=%Xmake%.%#:\ Leaving\ directory\ '%f'
CompilerSet errorformat+=%-G%.%#
