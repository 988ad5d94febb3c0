command! -nargs=1 -complete=customlist,Fruit Pick let g:picked = <q-args>
function! Fruit(...)
  return ['apple', 'pear']
endfunction
set wildmode=full
autocmd CmdlineLeavePre : call Out(cmdcomplete_info()->filter('v:key != "pum_visible"'))
call Keys(":Pick \<Tab>\<Tab>\<CR>")
call Keys(":Pick plum\<CR>")

set showtabpanel=2 tabpanel=%t
for i in range(&lines + 2)
  tabnew
endfor
tabfirst
redraw
call Out([tabpanel_scroll(2), tabpanel_getinfo().offset, tabpanel_scroll(2, #{absolute: v:true})])
redraw
call Out(tabpanel_getinfo().offset)
