" Which error a Vim9 script gives, and on which line.
function! Sourced(text) abort
  let g:count = get(g:, 'count', 0) + 1
  call writefile(['vim9script'] + split(a:text, ' ; '), g:count .. '.vim')
  try
    execute 'source' g:count .. '.vim'
  catch
    return [a:text, matchstr(v:exception, 'E\d\+'), matchstr(v:throwpoint, '\d\+$')]
  endtry
  return [a:text]
endfunction
for text in [
      \ 'var all = [ ; 1, ; absent, ; ]', 'def F() ; var all = [ ; 1, ; absent, ; ] ; enddef ; F()',
      \ 'def F() ; echo [1] ; ->copy() ; ->remove(5) ; enddef ; F()', 'if true ; && 3 ; endif',
      \ 'var x = absent 1', 'var Late = () => later ; var later = 1', 'def F() ; echo later ; enddef ; var all = [F]',
      \ 'def V() ; enddef ; var x = V()', 'def V() ; enddef ; echo V()', 'def V() ; enddef ; V()', 'var x = feedkeys("")',
      \ 'def F() ; var V: func = () => { ; } ; var x = V() ; enddef ; F()',
      \ 'def F() ; const all = [1] ; all[1] = 2 ; enddef ; F()', 'def F() ; const all = {a: 1} ; all.b = 2 ; enddef ; F()',
      \ 'const name = 1 ; unlockvar name', 'typ Name = number', 'ka', 'o',
      \ 'def G<T,U>() ; enddef', 'def G<T>() ; enddef ; G<number >()', 'def G<T>() ; enddef ; call("G<number", [])',
      \ 'def G<T, U>() ; enddef ; function("G<number, bool>")()', 'def G<T>() ; enddef ; def F() ; var H = G ; enddef ; F()',
      \ 'class A ; def G<T>() ; enddef ; endclass ; def F(a: A) ; a.G() ; enddef ; defcompile',
      \ 'class A ; def G<T>() ; enddef ; endclass ; class B extends A ; def G() ; enddef ; endclass',
      \ 'enum E ; One<string>("a") ; def new<T>(given: T) ; enddef ; endenum',
      \ 'var open: tuple<...list<number>> = (1,) ; var shut: tuple<string> = ("a",) ; echo open + shut']
  call Out(Sourced(text))
endfor
call Out(map(['en', 'k', 'kee', 'scr', 'dli', 'sy'], {_, name -> [fullcommand(name, v:false), fullcommand(name, v:true)]}))
call Out(Sourced('class A ; var first: number = this.second ; var second = 1 ; endclass ; A.new()')[1])
