" Filler lines stand only in windows that are in diff mode, and a hidden buffer stays in the diff.
function Rows()
  redraw
  let [row, col] = win_screenpos(0)
  return range(3)->map({_, offset -> screenstring(row + offset, col)})
endfunction
set hidden diffopt=internal,filler,foldcolumn:0
call setline(1, ['a', 'b', 'c'])
diffthis
vnew
call setline(1, ['a', 'c'])
diffthis
call Out(Rows())
vsplit
diffoff
call Out(Rows())
close
only
call Out(diff_filler(2))
diffoff!
diffthis
call Out(diff_filler(2))

" linematch lines up three buffers.
%bwipeout!
set diffopt+=linematch:30
for lines in [['same', 'zzz', 'hello'], ['same', 'hello!', 'qq'], ['same', 'zz', 'hallo']]
  botright vnew
  call setline(1, lines)
  diffthis
endfor
for window in [2, 3, 4]
  execute window 'wincmd w'
  call Out(range(1, 4)->map('diff_filler(v:val)'))
endfor

" A line that one buffer lacks, and that the others agree on, was added.
call setline(1, 'same') | silent 2,$delete
2wincmd w | call setline(2, ['hello!', 'qq'])
call Out(synIDattr(diff_hlID(2, 1), 'name'))
call Out(diff(['x', 'x', 'x', 'once'], ['once', 'x', 'x', 'x'], #{algorithm: 'patience', output: 'indices'})[0].from_count)
