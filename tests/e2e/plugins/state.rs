//! What a reload does to the user's own work and choices, and what it says.

use super::support::Home;

const INIT: &str = ".config/tenon/init.vim";

#[test]
fn saving_the_init_file_leaves_text_formats_and_choices_alone() {
    let home = Home::new();
    home.write(
        INIT,
        "set shiftwidth=3 fileencoding=utf-8\nautocmd BufNewFile *.sh 0put ='template'\nautocmd BufRead * normal! G",
    );
    home.write("old.txt", b"caf\xe9\r\ntwo\r\n");
    home.passes_after_start(
        "edit new.sh | split old.txt | 1 | setfiletype python | setlocal shiftwidth=7
         PluginReload config
         call assert_equal(['latin1', 'dos', 0, 1, 'python', 7], [&fenc, &ff, &modified, line('.'), &filetype, &shiftwidth])
         wincmd w
         call assert_equal([['template', ''], 3], [getline(1, '$'), &shiftwidth])",
    );
}

#[test]
fn the_users_colour_scheme_and_compiler_outlast_the_configurations() {
    let home = Home::new();
    for name in ["one", "two"] {
        let scheme = format!("highlight clear\nlet g:colors_name = '{name}'\nhighlight Own{name} ctermfg=1");
        home.write(format!(".config/tenon/colors/{name}.vim"), scheme);
    }
    home.write(".config/tenon/compiler/own.vim", "CompilerSet makeprg=own");
    home.write(INIT, "colorscheme one");
    home.passes_after_start(
        "colorscheme two
         compiler own
         PluginReload config
         let Colour = {name -> synIDattr(hlID(name), 'fg', 'cterm')}
         call assert_equal(['two', '', '1', 'own'], [g:colors_name, Colour('Ownone'), Colour('Owntwo'), &makeprg])",
    );
}

#[test]
fn what_two_asked_for_stays_until_both_are_gone() {
    let home = Home::new();
    ["one", "two"].iter().for_each(|name| home.write(format!("{name}/plugin/a.vim"), "filetype on"));
    home.passes(
        "call plugin_load('one') | call plugin_load('two')
         PluginUnload one
         edit a.py
         PluginUnload two
         edit b.py
         call assert_equal(['python', ''], [getbufvar('a.py', '&filetype'), &filetype])
         PluginReload one
         filetype on
         PluginUnload one
         edit c.py
         call assert_equal('python', &filetype)",
    );
}

#[test]
fn a_plugin_that_did_not_read_the_setting_is_left_alone() {
    let home = Home::new();
    home.write("one/plugin/a.vim", "let g:width = 1");
    home.write("reader/plugin/a.vim", "let g:twice = 2 * g:width");
    home.write("other/plugin/a.vim", "let g:other = get(g:, 'height')");
    home.passes(
        "set nohotreload
         call map(['one', 'reader', 'other'], 'plugin_load(v:val)')
         call assert_equal('Reloaded one', trim(execute('PluginReload one')))
         call writefile(['let g:width = 2'], 'one/plugin/a.vim')
         call assert_equal('Reloaded one, reader', trim(execute('PluginReload one')))
         call assert_equal([4, 1], [g:twice, plugin_info('other').generation])
         Plugins
         call assert_true(search('reloaded because it read the variable g:width'))",
    );
}

#[test]
fn unloading_takes_back_what_anothers_call_of_setup_made() {
    let home = Home::new();
    home.write(
        ".config/tenon/pack/a/start/demo/lua/demo.lua",
        "return { setup = function() vim.keymap.set('n', 'Q', 'x') vim.notify = function() end _G.Demo = {} end }",
    );
    home.write(".config/tenon/init.lua", "Notify = vim.notify require('demo').setup() vim.keymap.set('n', 'K', 'k')");
    home.passes_after_start(
        "call assert_equal('Unloaded demo; config may still call it', trim(execute('PluginUnload demo')))
         call assert_equal(['', 'k', v:true], [maparg('Q'), maparg('K'), luaeval('Demo == nil and vim.notify == Notify')])",
    );
}

#[test]
fn a_plugins_buffer_stays_if_the_user_asked_for_it_or_wrote_in_it() {
    let home = Home::new();
    home.write(
        "demo/plugin/a.vim",
        "command View new | setlocal buftype=nofile | nnoremap <buffer> Q x\nnew | setlocal buftype=nofile | file pad | wincmd p",
    );
    home.passes(
        "call plugin_load('demo')
         PluginReload demo
         call assert_equal(2, winnr('$'))
         call setbufline('pad', 1, 'my note')
         View
         call assert_match('its windows stay open', execute('PluginUnload demo'))
         call assert_equal([3, ['my note']], [winnr('$'), getbufline('pad', 1)])",
    );
}

#[test]
fn a_failed_reload_names_the_module_and_puts_everything_back() {
    let home = Home::new();
    let module = ".config/tenon/lua/a_module_with_a_name_that_is_too_long_for_lua_to_show_in_full.lua";
    home.write(module, "vim.keymap.set('n', 'Q', 'old')");
    home.write(
        ".config/tenon/init.lua",
        "vim.o.shiftwidth = 3 require('a_module_with_a_name_that_is_too_long_for_lua_to_show_in_full')",
    );
    home.passes_after_start(&format!(
        "set nohotreload
         for broken in ['error(\"no\")', 'if then']
           call writefile(['', broken], '{module}')
           call assert_fails('PluginReload config', '{module}:2:')
           call assert_equal(['old', 3, 1], [maparg('Q'), &shiftwidth, plugin_info('config').generation])
         endfor"
    ));
}

#[test]
fn an_error_that_was_there_all_along_blocks_no_reload() {
    let home = Home::new();
    home.write(INIT, "set nosuchoption\nlet g:word = 1");
    home.write(
        "script.vim",
        "call writefile(['set nosuchoption', 'let g:word = 2'], $MYVIMRC)\nPluginReload config\nexecute 'cquit' g:word",
    );
    assert_eq!(home.run(&["--headless", "-i", "NONE", "-S", "script.vim"]).status.code(), Some(2));
}

#[test]
fn the_headline_plugins_need_no_packadd_and_a_users_copy_wins() {
    let home = Home::new();
    home.write(INIT, "let g:patternjump_patterns = {'_': {'n': {'head': ['b']}}}");
    home.passes_after_start(
        "call setline(1, 'aab')
         call assert_equal('lazy', plugin_info('patternjump').state)
         call feedkeys(\"\\<M-l>\", 'tx')
         call assert_equal([3, v:true], [col('.'), luaeval('require(\"side-effects\").is_available(\"free\")')])",
    );
    home.write(
        ".config/tenon/pack/a/start/mine/autoload/patternjump.vim",
        "function patternjump#forward(mode)\nlet g:mine = 1\nendfunction",
    );
    home.passes_after_start(
        "call feedkeys(\"\\<M-l>\", 'tx')\ncall assert_equal([1, 'lazy'], [g:mine, plugin_info('patternjump').state])",
    );
}

#[test]
fn a_highlight_group_goes_with_its_definition() {
    let home = Home::new();
    home.write("demo/plugin/a.vim", "if !hlexists('Demo') | highlight Demo ctermfg=1 | endif");
    home.passes(
        "call plugin_load('demo')
         PluginReload demo
         call assert_equal('1', synIDattr(hlID('Demo'), 'fg', 'cterm'))
         PluginUnload demo
         call assert_false(hlexists('Demo'))",
    );
}

#[test]
fn setglobal_passes_over_the_first_buffer_after_a_reload_too() {
    let home = Home::new();
    home.write(".config/tenon/init.vim", "setglobal infercase");
    home.passes_after_start(
        "new
         PluginReload config
         call assert_equal([0, 1], [getbufvar(1, '&infercase'), &infercase])",
    );
}

#[test]
fn a_package_detects_its_filetypes_once_after_the_configuration_is_reloaded() {
    let home = Home::new();
    home.write(".config/tenon/init.vim", "");
    home.write(".config/tenon/pack/a/start/demo/ftdetect/demo.vim", "autocmd BufRead *.demo setfiletype demo");
    home.passes_after_start(
        "PluginReload config
         call assert_equal(1, len(autocmd_get(#{group: 'filetypedetect', pattern: '*.demo'})))",
    );
}

#[test]
fn vimenter_is_heard_in_a_window_of_the_user_while_the_cursor_is_in_a_float() {
    let home = Home::new();
    home.write(".config/tenon/init.vim", "autocmd VimEnter * let g:entered_in = bufnr()");
    home.passes_after_start(
        "doautocmd VimEnter
         call nvim_open_win(nvim_create_buf(0, 1), 1, #{relative: 'editor', row: 0, col: 0, width: 9, height: 1})
         PluginReload config
         call assert_equal([1, 2], [g:entered_in, bufnr()])",
    );
}

#[test]
fn a_view_of_the_old_code_gives_way_to_the_new_one_unless_it_was_written_in() {
    let home = Home::new();
    home.write("demo/plugin/a.vim", "command Tree vnew | setlocal buftype=nofile | file tree");
    home.passes(
        "call plugin_load('demo')
         Tree
         let old = bufnr()
         PluginReload demo
         Tree
         call assert_equal([2, 0, 'tree'], [winnr('$'), bufexists(old), bufname()])
         PluginReload demo
         call setline(1, 'my note')
         call assert_fails('Tree', 'E95:')
         call assert_equal(['my note'], getbufline('^tree$', 1))",
    );
}

#[test]
fn a_plugin_of_start_up_is_reloaded_as_at_start_up() {
    let home = Home::new();
    let plugin = "let g:seen_{} = [has('vim_starting'), v:vim_did_enter]\nautocmd VimEnter * let g:entered_{} = 1";
    home.write(".config/tenon/pack/p/start/early/plugin/a.vim", plugin.replace("{}", "early"));
    home.write(".config/tenon/pack/p/opt/late/plugin/a.vim", plugin.replace("{}", "late"));
    home.write(
        "script.vim",
        "packadd late
         PluginReload early
         PluginReload late
         let now = [has('vim_starting'), v:vim_did_enter, isdirectory(stdpath('data'))]
         call writefile([string([g:seen_early, g:entered_early, g:seen_late, now])], 'report')",
    );
    home.run(&["--headless", "-i", "NONE", "-c", "call timer_start(0, {-> execute(['source script.vim', 'qall!'])})"]);
    assert_eq!(home.read("report"), "[[1, 0], 1, [0, 1], [0, 1, 1]]\n");
}
