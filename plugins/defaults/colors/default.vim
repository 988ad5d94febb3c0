" The built-in colours.

highlight clear
let g:colors_name = 'default'
