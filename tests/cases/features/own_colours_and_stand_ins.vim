" specified: in value 1 Vim gives the colour's name, and tenon its value.
let v:colornames['pond water'] = '#204030'
highlight Pond guifg='Pond Water'
call Out(synIDattr(hlID('Pond'), 'fg#', 'gui'))

" The stand-in for concealed text needs no 'list', and a sign widens the number column.
call setline(1, ['', 'a-b'])
syntax match Dash /-/ conceal
setlocal conceallevel=1 listchars=conceal:* number numberwidth=1 signcolumn=number
call sign_define('arrow', #{text: '->'})
call sign_place(0, '', 'arrow', '%', #{lnum: 2})
redraw
call Out(range(1, 6)->map({_, col -> screenstring(2, col)})->join(''))
