" specified: in value 4 Vim keeps w:current_syntax where tenon drops it.
" :ownsyntax leaves the buffer's syntax to its other windows.
call mkdir('own/syntax', 'p')
call writefile(['syntax keyword First word', 'let b:current_syntax = "first"'], 'own/syntax/first.vim')
call writefile(['syntax keyword Second word', 'let b:current_syntax = "second"'], 'own/syntax/second.vim')
let &runtimepath = getcwd() .. '/own,' .. &runtimepath
function Note()
  call Out([synIDattr(synID(1, 1, 1), 'name'), get(b:, 'current_syntax', ''), get(w:, 'current_syntax', '')])
endfunction
syntax on
set hidden
call setline(1, 'word')
set syntax=first
ownsyntax second
call Note()
split
call Note()
close
call Note()
enew
buffer #
call Note()
