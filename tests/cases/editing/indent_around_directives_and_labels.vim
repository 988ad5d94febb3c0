function! Typed(lines, options, keys) abort
  enew!
  execute 'setlocal shiftwidth=2 tabstop=8 expandtab' a:options
  call setline(1, a:lines)
  execute 'normal' a:keys
  return getline(1, '$')
endfunction
call Out(Typed(['#if A', '#define B \', '  1', '      x;'], 'smartindent', 'ggOnew'))
call Out(Typed(['    /* a', '     * b', '     */'], 'smartindent formatoptions=o', 'Gonew'))
call Out(Typed(['    /* a', '     */', '#endif'], 'smartindent formatoptions=o', 'Gonew'))
call Out(Typed(['{', '  a();'], 'cindent', "Goout /* late */:\rb();"))
call Out(Typed(['{', 'use(R"x(', 'text', ')x");', 'next();', '}'], 'cindent', 'gg=G'))
call Out(Typed(['namespace a::b {', 'x;', '}', 'namespace a b {', 'y;', '}'], 'cindent cinoptions=N-s', 'gg=G'))
call Out(Typed(['int', 'sum(int a', '#ifdef B', ', int b', '#endif', ')', '{', '}'], 'cindent', 'gg=G'))
call Out(Typed(['{', '(void) draw(', 'shape);', '}'], 'cindent', 'gg=G'))
call Out(Typed(['{', 'if (a', '&& (  b', '|| c))', 'd;', '}'], 'cindent cinoptions=k3s,(0', 'gg=G'))
call Out(Typed(['{', 'switch (a) {', 'case 1: {', 'b;', '}', 'case 2:', 'c;', '}', '}'], 'cindent cinoptions=l1', 'gg=G'))
call Out(Typed(['one two', '', 'three four'], 'indentexpr=3 textwidth=9', 'gggqG'))
call Out(Typed(['  /***', '    ** a', '    ******/'], 'formatoptions=o comments=sr:/***,m:**,ex-2:******/', 'GOnew'))
call Out(Typed(['    /* a'], 'formatoptions=r', "A\rb"))
call Out(Typed(["/*\ta"], 'formatoptions=r autoindent noexpandtab', "A\rb"))
