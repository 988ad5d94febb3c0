edit own.txt
call setline(1, ['héllo wörld', "\tint count;", 'count = count + 1', 'last'])
call setcursorcharpos(1, 8)
call Out([getcursorcharpos(), col('.'), winline()])
call setcharpos("'a", [0, 1, 3, 0])
call Out(filter(getmarklist('%'), {_, mark -> mark.mark == "'a"}))
call Out([virtcol2col(0, 1, 3), virtcol2col(0, 2, 5), virtcol2col(0, 2, 99)])
call Out(getregionpos([0, 1, 2, 0], [0, 2, 3, 0]))
call Out(matchbufline('%', 'c\(ou\)nt', 2, 3))
call cursor(3, 12)
call Out([searchdecl('count', 1), getpos('.')])
call cursor(1, 1)
let @/ = 'count'
call Out(searchcount())
set maxsearchcount=2
call Out(searchcount())
nohlsearch
call Out(v:hlsearch)
set nowrapscan
call Out(Error('$ | /hé/'))

normal! ggfl
call Out(getcharsearch())
call setcharsearch({'char': 'd', 'until': 1})
normal! ;
call Out(col('.'))

clearjumps
call Keys("G2G3GAx\<Esc>")
call Out([map(getjumplist()[0], 'v:val.lnum'), getchangelist()[0][-1].lnum])
set jumpoptions=stack
call Keys("\<C-O>\<C-O>G")
call Out(map(getjumplist()[0], 'v:val.lnum'))

2,3yank b
call Out(getreginfo('b'))
nnoremap Q <Cmd>call Out([reg_recording(), reg_executing()])<CR>
call Keys('qcQq@c')
2iput ='put'
call Out(getline(3))
vglobal/count/delete
call Out(getline(1, '$'))
call Out(expandcmd('cc % -o %:r'))
call setline(1, ['a.c abc'])
1smagic/b./X/
call Out(Shown('1Print'))
