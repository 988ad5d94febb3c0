" specified: value 8 is tenon's own; the others are also Vim's.
function Indents(cinoptions, lines)
  enew!
  setlocal shiftwidth=4 expandtab
  let &l:cinoptions = a:cinoptions
  call setline(1, a:lines)
  silent normal! gg=G
  call Out(map(range(1, line('$')), 'indent(v:val)'))
endfunction

let s:c =<< trim END
  /* Counts words.
  Slowly. */
  #define TWICE(x) \
  first(x), \
  second(x)
  static int
  count(const char *text,
  int limit)
  {
  int total,
  spare;
  static const int table[] = {
  1, 2,
  3, 4,
  };
  if (text &&
  (limit > 0 ||
  limit < -1))
  while (*text)
  if (next(text))
  total++; // one more
  // and nothing else
  else
  total = total +
  spare +
  1;
  do
  spare--;
  while (spare);
  switch (total) {
  case 1:
  case 2: spare = 1;
  spare++;
  break;
  default:
  {
  goto done;
  }
  }
  done:
  return call(
  total
  );
  }
END
for s:options in ['', ':0,t0,(0,W4,L2', '{2,}1,e-2,n2,^-2,f2,=2,+8,b1', '(s,m1,U1,k2,u2,c2,C1']
  call Indents(s:options, s:c)
endfor

let s:cpp =<< trim END
  namespace shapes {
  class Square :
  public Shape,
  private Counted
  {
  public:
  Square(int side)
  : side_(side),
  area_(side * side) {}
  private:
  int side_;
  };
  }
END
call Indents('', s:cpp)
call Indents('N-s,g0,h2,i2', s:cpp)

let s:javascript =<< trim END
  run({
  name: 'one',
  sizes: [
  1,
  2,
  ],
  done: function () {
  stop();
  },
  });
END
call Indents('j1,J1', s:javascript)

" Prose has no rules of its own, so it gets these.
call Indents('', ['See [this](https://example.com/a) and', 'that, and,', 'then', '', '- call it', '- as f(x)', '- twice'])
