" What 'cindent' has read of a buffer does not outlast a change of the text or the options.
call setline(1, ['void f(void)', '{', 'if (a) {'] + repeat(['x;'], 150) + ['}', 'y;', '}'])
set shiftwidth=2
normal! gg=G
call Out([indent(150), indent(155), cindent('$'), cindent(999)])
3delete
call Out([cindent(153), cindent(154)])
undo
call setline(140, '/* open')
call Out([cindent(141), cindent(150)])
setlocal cinoptions=c1,C1 comments=
call Out(cindent(141))

enew!
call setline(1, ['class A {', 'mine:', 'int x = f("é",', 'b);'])
setlocal cinscopedecls=mine cinoptions=g1,(0
normal! gg=G
call Out(getline(1, '$'))

enew!
call setline(1, ['(when a', 'b)', '(other é', 'b)'])
setlocal lispwords=when
call Out([lispindent(2), lispindent(4)])
%delete
call setline(1, ['(defun f (a)', '(g a', 'b))'])
setlocal lisp lispwords<
normal! gg=G
call Out(getline(1, '$'))
