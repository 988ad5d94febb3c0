" The light form of the colour scheme tenon.

set background=light
runtime colors/tenon.vim
