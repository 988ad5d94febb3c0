set vartabstop=4,10,6
call setline(1, "\ta\tb\tc\td")
call Out(map([2, 4, 6, 8], {_, col -> virtcol([1, col])}))
call Out([strdisplaywidth("\t\t"), indent(1)])
set shiftwidth=0
call Out([shiftwidth(), shiftwidth(5), shiftwidth(40)])
retab 8
call Out([getline(1), &vartabstop])
set vartabstop= shiftwidth=8
retab 3,5
call Out([getline(1), &vartabstop, &tabstop])
set vartabstop= varsofttabstop=2,10,4
%delete
call Keys("ia\tb\tc\td\<CR>\t\t\t\<BS>x\<Esc>")
call Out(getline(1, '$'))
for value in ['4,', '4,x', '4,-2']
  try
    let &vartabstop = value
  catch
    call Out(value)
  endtry
endfor
