" Each command for menus.
for s:prefix in ['', 'a', 'n', 'v', 'x', 's', 'o', 'i', 'c', 'tl']
  execute s:prefix .. 'menu Test.One :one<CR>'
  execute s:prefix .. 'noremenu <silent> Test.Two <Cmd>two<CR>'
  let s:mode = s:prefix == 'a' ? 'i' : s:prefix
  call Out([menu_info('Test.One', s:mode), menu_info('Test.Two', s:mode)->filter('v:key != "rhs"')])
  execute s:prefix .. 'unmenu Test'
endfor
" menu amenu nmenu vmenu xmenu smenu omenu imenu cmenu tlmenu, with noremenu anoremenu nnoremenu vnoremenu xnoremenu
" snoremenu onoremenu inoremenu cnoremenu tlnoremenu, and unmenu aunmenu nunmenu vunmenu xunmenu sunmenu ounmenu
" iunmenu cunmenu tlunmenu.

nnoremenu 20.30 &Tools.Ze&ta<Tab>z :let g:ran = 'zeta'<CR>
nnoremenu 20.30 &Tools.Alpha :let g:ran = 'alpha'<CR>
nmenu 20.10 Tools.More.Deep <Nop>
tmenu Tools.Alpha a tip
tunmenu Tools.Alpha
menu disable Tools.More.Deep
call Out([menu_info('Tools'), menu_info('Tools.Zeta')])
call Keys(":emenu Tools.Z\<Tab>\<C-B>\"\r")
call Out(@:)
call Out(Shown('nmenu Tools'))
emenu Tools.Zeta
call Out(ran)
call Out(['menu Top :x', 'menu Tools.Alpha.Below :x', 'menu Tools.More :x', 'emenu Tools', 'emenu Tools.None', 'emenu i Tools.Alpha',
      \ 'iunmenu Tools.Alpha', 'unmenu Tools.None', 'menu Tools.-Sep-.X :x']->map('Error(v:val)'))

menutranslate Fruit Obst
nmenu Fruit.Fig :<CR>
call Out(menu_info('Obst').submenus)
