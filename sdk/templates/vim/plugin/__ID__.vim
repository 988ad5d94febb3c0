if exists('g:loaded___ID__')
  finish
endif
let g:loaded___ID__ = 1

command Hello call __ID__#hello()
