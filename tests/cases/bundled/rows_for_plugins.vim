" specified: tenon's own rows, with which its plugins do what built-in commands do.
set lines=24 columns=40 hidden
call writefile(['one two', 'two'], 'a.txt')
call writefile(["\xe9\r"], 'b.txt')
let $OWN = 'a'
call Out([readtext('b.txt', 'latin1'), expand_files('*.txt'), expand_environment('$OWN.txt'), fnamemodify(source_file(), ':t')])
call Out(matchfiles('a.txt', 'two'))
set shellpipe=>
silent call shell_tee('echo teed', 'tee')
call Out(readfile('tee'))
call mkdir('own/doc', 'p')
call writefile(['call Out("sourced")'], 'own/file.vim')
set runtimepath^=own
call source_runtime('file.vim')

let scratch = bufadd('')
call bufload(scratch)
call setbufvar(scratch, '&buftype', 'nofile')
call buffer_fill(scratch, "x\ny\n")
call Out([getbufline(scratch, 1, '$'), buffer_follow(scratch), buffer_follow(99)])
let first = win_getid()
call window_split({'size': 5})
call buffer_visit(scratch)
call Out([winheight(0), bufnr() == scratch, window_call(first, {-> bufnr()})])
call window_preview({-> Out(&previewwindow)})
pclose
set switchbuf=useopen
call Out([window_reuse(1), win_getid() == first])
only

autocmd User Own call Out(v:event)
call autocmd_fire('User', {'given': 1}, 0, 'Own')
call Out(autocmd_fired('FileType'))
let &operatorfunc = '{word -> toupper(word)}'
set patchexpr=v:fname_in
call Out([call_option('operatorfunc', ['a']), eval_option('patchexpr', {'fname_in': 'in'}), option_values(['tabstop', 'hidden'])])
call plugin_command('listing', {-> filter(['kept', 'other'], 'filter_passes(v:val)')->foreach('call echo_line([[v:val, ""]])')})
call Out(Shown('filter /kept/ listing'))
call Out(Shown('call echo_short("short")'))
call Out([Error('call report_error("E99: own")'), Error('call check_interrupt()'), as_caller('len', ['abc']), typed_key()])

call plugin_register('own', 1)
call plugin_store('own', 'key', 2)
call Out([plugin_registered('own'), plugin_stored('own', 'k'), plugin_caller(), plugin_is_current(0)])
call trust_set('/own', 'allow', 'text')
call Out([trust_verdict('/own', 'text'), trust_verdict('/own', 'changed'), swapfilelist()])
call Out(filter(key_reference(), 'v:val.tags[0] ==# "x"')[0].usage)

call setline(1, ['a {', 'bb', 'c }', 'd'])
call plugin_foldmethod('own', {line -> line < 3})
set foldmethod=own
call Out(fold_tree())
call fold_reveal('search')
set foldmethod=manual
call nvim__clear_folds(0)
call nvim__create_fold(0, 2, 4)
call nvim__refresh_folds(0)
call Out([foldclosed(3), nvim__fold_info(0, 3)])
normal! zE
syntax region Own start=/{/ end=/}/ fold contains=@NoSpell
call Out([syntax_foldlevel(1), syntax_unspelled(2), highlight_unspelled(2)])
call search('b\nc')
call Out([nvim__last_match(), nvim__locks()])
call nvim__set_option('bo', 0, 'tabstop', 3)
call nvim__set_variable('g', 0, 'own', 4)
call Out([nvim__get_option('bo', 0, 'tabstop'), nvim__get_variable('g', 0, 'own')])
call Out(Shown('call nvim__with_modifiers("silent", {-> nvim_command("echo 1")})'))
call Keys("4GAx\<Esc>Ay\<Esc>")
call nvim__cancel_redo()
call Keys('.')
call Out(getline(4))

let namespace = nvim_create_namespace('own')
let marks = list2blob(flatten(map([0, 4, 0, 4, 1], '[v:val, 0, 0, 0]')))
call nvim_set_decoration_provider(namespace, {'on_win': {-> draw_marks(bufnr(), g:namespace, [{'hl_group': 'Search'}], g:marks)}})
redraw!
call Out(screenattr(4, 1) != screenattr(4, 2))

set pumopt=height:2
inoremap <F2> <Cmd>call complete(1, ['aa', 'bb', 'cc'])<CR>
inoremap <F3> <Cmd>redraw<Bar>call Out([pum_getpos().height, pum_pointed()])<CR>
inoremap <F4> <Cmd>call insert_autocomplete()<CR>
inoremap <F5> <Cmd>call insert_complete("\<lt>C-N>")<CR>
call Keys("o\<F2>\<F3>\<Esc>ob\<F5>\<Esc>o\<F4>\<Esc>")
call Out(getline(5, 6))
call Out(Error('call insert_menu()'))
call feedkeys("j\r", 't')
call Out(menu_choose(['one', 'two']))

call writefile(['*own-topic*'], 'own/doc/own.txt')
call help#make_tags('own/doc')
call Out(help#complete('own-t')[0])
set helpheight=15
help own-topic
call Out(winheight(0))
close
new
call help#prepare()
call Out(&buftype)
close
call Out(Error('exusage') .. Error('lhelpgrep own-topic') .. len(getloclist(0)))
only
call filetype#switch_on(['filetype'])
call Out(exists('g:did_load_filetypes'))

enew
call setline(1, ['same', 'old'])
diffthis
vnew
call setline(1, ['same', 'new', 'more'])
diffthis
diffnext
call Out([line('.'), diff_foldlevel(1), Error('$ | diffprevious')])
diffoff!
only

call mkdir('own/spell')
call writefile(['good', 'word'], 'words')
set spelllang=xx spellfile=added spelloptions=camel spellcapcheck=
call Out(has('spell'))
silent mkspell own/spell/xx words
call Out([spell#words('g'), spell#check('goodWord wrod')])
enew!
call setline(1, 'good wrod word odd')
set spell
silent spellrare odd
spellnext
call Out(col('.'))
silent spellundo odd
normal! $
spellprevious
spellprevious
1spellchoose
call Out(getline(1))

call Out([mapToSideEffects#NameFormatValid('a-b'), mapToSideEffects#NameFormatValid('a b')])
normal! $
call patternjump#backward('n', [['good'], []])
call Out(col('.'))
call Out(map(['PatternjumpCachingOn', 'PatternjumpCachingToggle', 'PatternjumpCachingOff', 'PatternjumpDeleteCache',
      \ 'PatternjumpDebugModeOn', 'PatternjumpDebugModeToggle', 'PatternjumpDebugModeOff'], 'Error(v:val)'))

" What only other platforms have.
call Out([Error('call browse(0, "", "", "")'), Error('call browsedir("", "")'), Error('winpos'), getmouseshape()])
call Out([getwinpos(), getwinposx(), getwinposy(), getcellpixels(), keys(terminalprops())->sort()])
call Out([has('scrollbind'), has('cursorbind'), has('vim9class'), has('clipboard_working')])
let v:clipproviders.own = {'paste': {'+': {-> ['v', ['pasted']]}}}
set clipmethod=own clipboard=unnamedplus
normal! 0P
call Out([has('clipboard_working'), getline(1)])

call Out([popup_beval('no pointer', {}) > 0, popup_clear(), Error('preserve')])
call test_feedinput('x')
call Out(getcharstr())
set autochdir
edit! own/file.vim
call Out(fnamemodify(getcwd(), ':t'))
call adopt_defaults()
set helpheight=3
set helpheight&
call Out(&helpheight)
call Out(Error('checkhealth'))

call Plugin('own/plugin/own.vim', ['call plugin_module("own", {"size": 2})', 'call plugin_before_unload({-> Out("before")})'])
packadd own
call Out(luaeval('require("own").size'))
autocmd PluginUnloaded own call Out('unloaded')
PluginUnload own
set mousemodel=popup
nnoremenu PopUp.Own <Nop>
autocmd MenuPopup * call Out(['menu', expand('<amatch>')])
call test_setmouse(1, 1)
call Keys("\<RightMouse>\<Esc>")

new
call setline(1, range(50000))
let token = buffer_unchanged('%', 0)[0]
call setline(25000, 'other')
let [token, first, last] = buffer_unchanged('%', token)
call Out([first > 0 && first < 25000, last > 0 && last <= 25000, buffer_unchanged('%', token - 1)[1:]])
call Out(nvim__get_block(0, 24998, 25000, v:true))
setlocal shiftwidth=3
set report=77
call Out([options_changed(v:true).shiftwidth, options_changed(v:false).report, has_key(options_changed(v:true), 'wrap')])
