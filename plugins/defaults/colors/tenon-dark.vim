" The dark form of the colour scheme tenon.

set background=dark
runtime colors/tenon.vim
