" How 'completeopt' and 'complete' order, limit and insert the matches.
function Note()
  call Out([getline('.'), col('.'), complete_info(['matches']).matches->map('v:val.word'), preinserted()])
endfunction
inoremap <F2> <Cmd>call Note()<CR>
function Try(options, lines, keys)
  enew!
  set completeopt& complete&
  execute 'set' a:options
  call setline(1, a:lines)
  call Keys(a:keys .. "\<F2>\<Esc>")
endfunction

call Try('cot=menu,nearest', ['cart', 'care', 'x', 'cast', 'case'], "3GSc\<C-N>")
call Try('cot=menu,longest', ['carton', 'cartel'], "Goc\<C-N>")
call Try('cot=menuone,preinsert', ['carton', 'cast'], "Goc\<C-N>as")
call Out(getline('$'))
call Try('cot=menu,noselect,fuzzy', ['a_long_cut', 'cut'], "Go\<C-N>ct")
call Try('cot=menu,noselect,fuzzy,nosort', ['a_long_cut', 'cut'], "Go\<C-N>ct")
call Try('cpt=.^2', ['one1 one2 one3'], "oo\<C-N>")

" A function may start before the keyword, and is asked again when it wants that.
function Members(start, base)
  return a:start ? 0 : #{words: [a:base .. '!'], refresh: 'always'}
endfunction
call Try('cot=menuone,noselect cpt=.,FMembers', ['size'], "oself.s\<C-N>i\<C-N>\<C-N>")

" A match goes over the text in Replace mode, and may have several lines.
call Try('cot=menu', ['longest lo', '0123456789'], "jRl\<C-N>\<C-N>")
inoremap <F3> <Cmd>call complete(1, ["if\nend", 'else'])<CR>
call Try('cot=menu', [''], "i\<F3>\<C-N>\<C-P>")
call Out(getline(1, '$'))

" The matches that were passed over are no part of what . repeats.
enew!
call setline(1, 'apple apricot')
call Keys("oa\<C-N>\<C-N>\<Esc>.")
call Out([getline(2, '$'), @.])
undo
call Out(line('$'))
