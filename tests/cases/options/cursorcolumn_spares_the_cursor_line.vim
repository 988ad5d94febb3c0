" 'cursorcolumn' marks every row but those of the cursor's own line.
call setline(1, ['one', repeat('x', &columns + 5), 'three'])
set cursorcolumn
highlight CursorColumn ctermbg=4 guibg=blue term=reverse
call cursor(2, 2)
redraw
call Out(map(range(1, 4), {_, row -> screenattr(row, 2) != screenattr(row, 1)}))
