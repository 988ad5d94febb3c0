" A view brings back the local options that were changed, and closed and open folds side by side.
let [file, view] = [tempname(), tempname()]
call writefile(range(40), file)
execute 'edit' file
setlocal shiftwidth=3 nowrap scrolloff=2 path=here
for line in range(1, 36, 5)
  execute line . ';+2fold'
endfor
11foldopen
execute 'mkview' view
setlocal shiftwidth=8 wrap scrolloff< path<
normal! zE
execute 'source' view
call Out([&l:shiftwidth, &l:wrap, &l:scrolloff, &l:path, &l:sidescrolloff, &l:tags])
call Out(map(range(1, 36, 5), {_, line -> [foldlevel(line), foldclosedend(line)]}))
call delete(file)
call delete(view)
