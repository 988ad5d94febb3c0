" specified: a block too large to compare by characters is marked from its first difference to its last.
set diffopt=inline:char
for s:size in [10, 30000]
  tabnew
  call setline(1, 'a' .. repeat('-', s:size) .. 'a')
  diffthis
  vnew
  call setline(1, 'b' .. repeat('-', s:size) .. 'b')
  diffthis
  call Out(synIDattr(diff_hlID(1, 6), 'name'))
endfor
