" Highlighting for help files.
if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'help'

syntax match helpTarget /\*[^ \t*|]\+\*\ze\(\s\|$\)/ contains=helpMark
syntax match helpLink /|[^ \t*|]\+|/ contains=helpMark
syntax match helpCode /`[^`]\+`/ contains=helpMark
syntax match helpMark /[*|`]/ contained conceal
syntax match helpOption /'\l\{2,}'/
syntax match helpPlaceholder /{[[:alnum:]_-]\+}\|<[[:alnum:]-]\+>/
syntax match helpRule /^\(===\+\|---\+\)$/
syntax match helpHeading /^.\{-1,}\ze\s*\~$/
syntax region helpExample matchgroup=helpMark start=/\(^\|\s\)>\l*$/ end=/^\S/me=s-1 end=/^</

highlight default link helpTarget String
highlight default link helpLink Identifier
highlight default link helpCode Special
highlight default link helpMark Ignore
highlight default link helpOption Type
highlight default link helpPlaceholder Special
highlight default link helpRule Comment
highlight default link helpHeading Title
highlight default link helpExample Constant
