" specified: in value 5 Vim also offers the mappings of other modes.
function! Completed(typed) abort
  call Keys(':' .. a:typed .. "\<C-A>\<C-B>\"\<CR>")
  return @:
endfunction
call mkdir('lib/deep', 'p')
for name in ['lib/alpha.c', 'lib/deep/also.c', 'two words', 'two']
  call writefile([], name)
endfor
set path=lib/** cdpath=,lib
nnoremap ,n x
inoremap ,i x
iabbrev teh the
amenu Tools.Run x
for typed in ['find alp', 'cd de', 'edit two w', 'nunmap ,', 'imap ,', 'iunabbrev t', 'set nowrapm', 'set nowraps', 'emenu Tools.', 'highlight cle']
  call Out(Completed(typed))
endfor
