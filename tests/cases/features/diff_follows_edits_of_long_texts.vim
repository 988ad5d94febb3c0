" After each edit of a long text, the blocks are those that a whole comparison gives.
function Report() abort
  " Vim compares again only between commands that are typed.
  if !exists(':Plugins')
    diffupdate
  endif
  call Out(filter(map(range(1, line('$') + 1), {_, n -> [n, diff_filler(n), synIDattr(diff_hlID(n, 1), 'name')]}), {_, v -> v[1:] != [0, '']}))
endfunction
set diffopt=internal,filler
call setline(1, range(1500))
diffthis
vnew
call setline(1, map(range(1500), {n -> n % 500 == 7 ? 'other' : n}))
diffthis
call Report()
for command in ["call setline(700, 'x')", '12,14delete', "call append(0, ['a', 'b'])", '$delete', "call setline(10, '7')", "call append(505, 'c')", 'wincmd w | 1000,1001delete']
  execute command
  call Report()
endfor
