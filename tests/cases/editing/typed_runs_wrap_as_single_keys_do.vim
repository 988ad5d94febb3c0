" Keys that are already waiting wrap the line at the same places under 'textwidth'.
let text = "alpha béta gamma\tdelta 日本語 epsilon zeta 10 eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau"
for [width, flags] in [[12, 't'], [30, 't'], [45, 'tl'], [30, 'tv'], [30, 'ta'], [30, 'taw'], [60, 'tam'], [0, 'a']]
  enew!
  let [&l:textwidth, &l:formatoptions] = [width, flags]
  call setline(1, ['first words stand here', 'and these come later'])
  execute "normal! fsi" . text . " \<Esc>"
  call Out([width, flags, getline(1, '$'), line('.'), col('.')])
endfor

" A run that ends in a blank still joins the paragraph.
enew!
setlocal textwidth=0 formatoptions=ta
call setline(1, ['one two', 'three'])
execute "normal! A and more \<Esc>"
call Out(getline(1, '$'))
