" A callback with parameters can still read v:val and v:key.
call Out(filter([1, 2, 3], {_, item -> v:val > 1 && v:key < 2}))
function! Doubled(key, item) abort
  return v:val * 2
endfunction
call Out(map([1, 2], function('Doubled')))
" mapcheck() gives the newest of those that fit.
lnoremap e 1
lnoremap e:: 2
lnoremap ex 3
call Out([mapcheck('e', 'l'), mapcheck('e:', 'l')])
" An exclusive motion that is forced to be a block leaves '] before its end.
function! Marks(kind) abort
  call Out([a:kind, getpos("'[")[1:2], getpos("']")[1:2]])
endfunction
set operatorfunc=Marks whichwrap=l
call setline(1, ['abcd', 'efgh'])
for s:motion in ['2l', '5l', 'j', 'e']
  execute "normal! gg0g@\<C-V>" .. s:motion
endfor
" The window of a location list has no list while it shows a file.
call setloclist(0, [{'bufnr': bufnr(), 'lnum': 1, 'text': 'here'}])
let s:file = bufnr()
lopen
let s:list = bufnr()
execute 'buffer!' s:file
call Out(len(getloclist(0)))
execute 'buffer!' s:list
call Out(len(getloclist(0)))
