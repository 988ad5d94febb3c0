" The search goes up through short lines and lines of tens of kilobytes.
call setline(1, map(range(600), {n -> n % 50 == 7 ? 'same ' . n : repeat('x', n % 100 == 9 ? 40000 : 3)}))
set complete=.
call feedkeys("Gosame\<C-X>\<C-L>\<C-R>=Out(map(complete_info().items, 'v:val.word')) ? '' : ''\<CR>\<Esc>", 'tx')
call Out(getline('$'))
