call Out(map(['a\@\<=b', 'a\@\<!b', 'a\@\=', 'a\@\!.', '\%(a*\)\@\>b', '\va@\<=b'], {_, p -> match('aab b', p)}))
silent! let found = [matchlist('a', '\('), matchstr('a', '\('), match('a', '\(')]
call Out(found)
