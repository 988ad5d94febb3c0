call setqflist(map(range(1, 4), {_, line -> {'bufnr': bufnr(), 'lnum': line}}))
for range in ['.', '$', '%', '-1', '2']
  call Out([range, Error(range .. 'cnext'), getqflist({'idx': 0}).idx])
endfor
