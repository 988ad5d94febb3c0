" Edits far apart, between two looks at the diff, in texts of many times the size that is stored in one piece.
function Report() abort
  " Vim compares again only between commands that are typed.
  if !exists(':Plugins')
    diffupdate
  endif
  call Out(filter(range(1, line('$') + 1), {_, n -> diff_filler(n) > 0 || diff_hlID(n, 1) > 0}))
endfunction
set diffopt=internal,filler
let lines = map(range(2000), {n -> n . repeat('.', 40)})
call setline(1, lines)
diffthis
vnew
call setline(1, lines)
diffthis
setlocal nofoldenable
for command in ["call setline(1, 'x')", "call setline(900, 'y') | call setline(1990, 'z')", '300,700delete', 'call append(299, lines[299 : 699])', '1000move 1500', '$delete', '%delete | call setline(1, lines)']
  execute command
  call Report()
endfor
