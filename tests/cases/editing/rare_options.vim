" What each option does to the same keys.
function! Try(settings, lines, keys) abort
  enew!
  execute 'set' a:settings
  call setline(1, a:lines)
  call Keys(a:keys .. "\<Esc>")
  call Out([a:settings, getline(1, '$'), getpos('.')[1:2]])
  for setting in split(a:settings, '\\\@<! ')
    execute 'set' matchstr(setting, '^\(no\)\=\zs\w\+') .. '&'
  endfor
endfunction

call Try('smarttab shiftwidth=2', 'a', "i\t\<Esc>A\tb")
call Try('preserveindent shiftwidth=4', "  \t a", '>>')
call Try('wrapmargin=68', '', 'ione two three four five')
call Try('quoteescape=^', 'say "a^"b" end', 'fadi"')
call Try('paragraphs=XY', ['a', '.PP', 'b', '.XY', 'c'], '}')
call Try('sections=XY', ['a', '.SH', 'b', '.XY', 'c'], ']]')
call Try('formatprg=sort', ['b', 'a'], 'gqj')
call Try('formatlistpat=^->\\s formatoptions=n autoindent textwidth=12', '-> one two three four', 'gqq')
call Try('smartindent cinwords=when shiftwidth=2', '', "iwhen a\rb\rif c\rd")
call Try('cindent cinkeys=; shiftwidth=2', ['{', ''], "jia;\rb")
call Try('lisp autoindent indentexpr=7 lispoptions=expr:1', '(a', 'ob')
call Try('casemap=', 'title', 'gUU')
call Try('selectmode=cmd', 'abc', 'vX')
call Try('keymodel=startsel', 'abc', "\<S-Right>d")
call Try('showmatch matchtime=0', '(a', 'A)b')
call Try('isident+=-', 'ab-cd ef', ":s/\\i\\+/X/\r")
call writefile(['glad happy merry'], 'words')
call Try('thesaurus=words completetimeout=5000', '', "iglad\<C-X>\<C-T>\<C-N>")
function! Alike(start, base) abort
  return a:start ? 0 : ['like ' .. a:base]
endfunction
call Try('thesaurusfunc=Alike', '', "iglad\<C-X>\<C-T>")
call writefile(["first\tfile\t/^int first(int a)$/"], 'tags')
call Try('showfulltag', '', "ifi\<C-X>\<C-]>\<C-N>")

command! -nargs=1 Look call Out(<q-args>)
call Try('keywordprg=:Look', 'word', 'K')
call writefile(['inside'], 'a+b.txt')
call Try('hidden isfname-=: includeexpr=v:fname..''.txt''', 'a+b:c', 'gf')

for command in ['startinsert', 'startreplace', 'startgreplace', 'startinsert | stopinsert']
  call Try('tabstop=4', "\tb", $"0:{command}\rl")
endfor

enew!
call setline(1, ['a <<', '  b', '# c', '  d', 'e >>', 'f << >>'])
set foldmethod=marker foldmarker=<<,>> foldminlines=0
call Out(map(range(1, 6), 'foldclosed(v:val)'))
folddoclosed s/$/!/
%foldopen
2foldclose
call Out([getline(1, '$'), foldclosed(2), foldclosed(6)])
set foldmethod=indent shiftwidth=2 foldignore=
call Out(map(range(1, 6), 'foldlevel(v:val)'))
set foldlevelstart=3
edit! other
call Out(&foldlevel)

silent! set arabic
call Out([&rightleft, &delcombine])
set noarabic noemoji
call Out(strwidth('🌡'))
behave mswin
call Out([&selection, &selectmode, &keymodel])
set compatible
call Out([&backspace, &whichwrap, &esckeys])
set nocompatible

enew!
call setline(1, ['a', 'b', 'c'])
set foldmethod=manual foldclose=all
1,2fold
set nofoldenable
call Out([foldclosed(1), &foldclose])
