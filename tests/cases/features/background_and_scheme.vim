" Normal sets 'background' until someone else does, and a change of that loads the colour scheme again.
highlight Normal ctermbg=15
call Out(&background)
highlight Normal ctermbg=4
call Out(&background)
set background=light
highlight Normal ctermbg=0
call Out(&background)
call mkdir('own/colors', 'p')
set runtimepath+=own
call writefile(['let g:colors_name = "both"', 'call add(g:loads, &background)'], 'own/colors/both.vim')
call writefile(['set background=dark', 'let g:colors_name = "night"'], 'own/colors/night.vim')
let g:loads = []
colorscheme both
set background=dark
call Out(g:loads)
colorscheme night
set background=light
call Out([&background, exists('g:colors_name')])
