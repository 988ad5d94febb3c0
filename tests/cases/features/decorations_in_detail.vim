set lines=24 columns=80
call setline(1, ['one two three', 'four'])
call hlset([{'name': 'Own', 'ctermfg': '3'}])
call Out([highlight_exists('Own'), highlightID('Own') == hlID('Own'), synIDattr(hlID('Own'), 'fg', 'cterm')])

call prop_type_add('word', {'highlight': 'Own'})
call prop_type_change('word', {'priority': 4})
call Out(prop_type_get('word'))
call prop_add_list({'type': 'word', 'id': 2}, [[1, 1, 1, 4], [2, 2, 2, 3]])
call Out(map(prop_list(1, {'end_lnum': 2}), '[v:val.lnum, v:val.col, v:val.length, v:val.id]'))
call prop_type_delete('word')
call Out(prop_type_list())

call sign_define('own', {'text': '>'})
call sign_place(5, '', 'own', '%', {'lnum': 1})
call Out([sign_unplacelist([{'id': 5}]), sign_undefine('own'), sign_getdefined()])

let listener = listener_add({_, first, end, added, changes -> Out([first, end, added])})
call append(1, 'new')
call listener_flush()
call listener_remove(listener)

syntax match Own /two/ conceal cchar=2
set conceallevel=1
call Out([synconcealed(1, 1)[0], synconcealed(1, 5)[:1]])
set synmaxcol=3 conceallevel=0
redraw!
call Out(synID(1, 5, 0))

redraw
let popup = popup_atcursor('here', {})
call Out([popup_getpos(popup).line, popup_locate(2, 1) == popup, popup_locate(9, 9)])
call popup_hide(popup)
call popup_show(popup)
let other = bufadd('other')
call Out([popup_getpos(popup).visible, popup_setbuf(popup, other), winbufnr(popup) == other])
call popup_clear()
call Out(popup_getoptions(popup_notification('note', {})).zindex)
call popup_clear()
for [filter, keys] in [['popup_filter_yesno', 'y'], ['popup_filter_menu', "j\r"]]
  call popup_dialog(['a', 'b'], {'filter': filter, 'cursorline': 1, 'callback': {_, result -> Out(result)}})
  call Keys(keys)
endfor
call Out([popup_findecho(), popup_findinfo(), popup_findpreview()])
call writefile(['text'], 'shown')
set previewpopup=height:3,width:20
pedit shown
call Out([bufname(winbufnr(popup_findpreview())), winnr('$')])
pclose
call Out(popup_list())
echowindow 'in a window'
call Out(Shown('messages')[-1])

call autocmd_add([{'group': 'Own', 'event': 'User', 'pattern': 'x', 'cmd': 'echo'}])
call autocmd_delete([{'group': 'Own'}])
call Out(exists('#Own'))

new
set buftype=prompt
call prompt_setinterrupt(bufnr(), {-> Out('interrupted')})
call Keys("ia\<C-C>\<Esc>")
