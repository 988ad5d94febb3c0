//! Reloading, manifests and loading on first use. More are in `cases/reload`.

use super::support::Home;

#[test]
fn a_reload_keeps_its_place_in_the_load_order() {
    let home = Home::with_space();
    for name in ["first", "second"] {
        home.write(
            format!("{name}/plugin/a.vim"),
            format!("nnoremap Q {name}\nautocmd User Ping call add(g:log, '{name}')"),
        );
    }
    home.passes(
        "let g:log = []
         call plugin_load('first') | call plugin_load('second')
         set tabstop=5
         call writefile(['set tabstop=3'], 'first/plugin/b.vim')
         PluginReload first
         doautocmd User Ping
         call assert_equal([['first', 'second'], 'second', 5], [g:log, maparg('Q', 'n'), &tabstop])
         call assert_match('second/plugin/a.vim line 1$', execute('verbose nmap Q'))
         PluginUnload second
         call assert_equal('first', maparg('Q', 'n'))",
    );
}

#[test]
fn the_init_file_reloads_like_a_plugin() {
    let home = Home::with_space();
    home.write(".config/tenon/pack/a/opt/extra/plugin/a.vim", "command Extra echo");
    home.write(".config/tenon/init.vim", "set number shiftwidth=3\nnnoremap Q x\npackadd extra");
    home.passes_after_start(
        "new | setlocal nonumber
         call writefile(['set number shiftwidth=5'], expand('~/.config/tenon/init.vim'))
         call Until({-> plugin_info('config').generation == 2})
         call assert_equal([5, 5, '', 0], [&shiftwidth, getbufvar(1, '&shiftwidth'), maparg('Q'), exists(':Extra')])
         call assert_equal(['unloaded', 0, 1], [plugin_info('extra').state, &number, getwinvar(2, '&number')])",
    );
}

#[test]
fn sourcing_one_file_of_a_plugin_early_leaves_the_rest_to_load_and_reloads_nothing() {
    let home = Home::new();
    for file in ["start/early/plugin/a", "start/early/plugin/b", "opt/picked/plugin/c", "opt/picked/plugin/d"] {
        let name = file.chars().next_back().unwrap();
        home.write(format!(".config/tenon/pack/a/{file}.vim"), format!("call add(g:log, '{name}')"));
    }
    home.write(".config/tenon/init.vim", "let g:log = []\nruntime START plugin/a.vim\nruntime OPT plugin/c.vim");
    home.write("later/plugin/a.vim", "");
    home.passes_after_start(
        "call plugin_load('later')
         call writefile(['let g:later = 1'], 'later/plugin/a.vim')
         call Until({-> exists('g:later')})
         call assert_equal([['a', 'c', 'b'], 1], [g:log, plugin_info('config').generation])",
    );
}

#[test]
fn the_init_file_can_use_start_packages_and_runs_again_when_they_change() {
    let home = Home::new();
    let package = ".config/tenon/pack/a/start/demo";
    home.write(
        format!("{package}/lua/demo.lua"),
        "return { setup = function(key) vim.keymap.set('n', key, 'one') end }",
    );
    home.write(format!("{package}/autoload/demo.vim"), "function demo#Word()\nreturn 'word'\nendfunction");
    home.write(".config/tenon/init.lua", "require('demo').setup('Q')\nvim.g.word = vim.fn['demo#Word']()");
    home.passes_after_start(&format!(
        "call assert_equal(['one', 'word'], [maparg('Q'), g:word])
         call writefile([substitute(readfile('{package}/lua/demo.lua')[0], 'one', 'two', '')], '{package}/lua/demo.lua')
         call Until({{-> maparg('Q') == 'two'}})"
    ));
}

#[test]
fn odd_paths_links_bursts_and_deletions_are_followed() {
    let home = Home::with_space();
    home.write("real, place/plugin/a.vim", "let g:word = 0");
    home.write("real, place/plugin/b.vim", "command Doomed echo");
    std::os::unix::fs::symlink(home.path("real, place"), home.path("linked, too")).unwrap();
    home.passes(
        "call plugin_load('linked, too')
         sleep 50m
         for word in range(1, 50)
           call writefile(['let g:word = ' . word], 'real, place/plugin/a.vim')
         endfor
         call Until({-> get(g:, 'word') == 50})
         call delete('real, place/plugin/b.vim')
         call Until({-> !exists(':Doomed')})
         call mkdir('real, place/after/plugin', 'p')
         call writefile(['command Late echo'], 'real, place/after/plugin/c.vim')
         call Until({-> exists(':Late')})",
    );
}

#[test]
fn a_new_filetype_plugin_applies_to_open_buffers() {
    let home = Home::new();
    home.write("demo/plugin/a.vim", "");
    home.passes(
        "call plugin_load('demo')
         filetype plugin on
         set filetype=zork
         sleep 200m
         call mkdir('demo/ftplugin')
         call writefile(['setlocal tabstop=3'], 'demo/ftplugin/zork.vim')
         call Until({-> &tabstop == 3})",
    );
}

#[test]
fn nohotreload_leaves_it_to_the_command() {
    let home = Home::with_space();
    home.write("demo/plugin/a.vim", "let g:word = 1");
    home.passes(
        "set nohotreload
         call plugin_load('demo')
         call writefile(['let g:word = 22'], 'demo/plugin/a.vim')
         sleep 100m
         call assert_equal(1, g:word)
         PluginReload demo
         call assert_equal(22, g:word)",
    );
}

#[test]
fn dependencies_load_first_and_their_faults_are_named() {
    let home = Home::with_space();
    for (name, needs) in
        [("top", "'someone/base'"), ("base", ""), ("lost", "'absent'"), ("hen", "'egg'"), ("egg", "'hen'")]
    {
        home.write(format!("pack/a/opt/{name}/plugin.toml"), format!("dependencies = [{needs}]"));
        home.write(format!("pack/a/opt/{name}/plugin/a.vim"), format!("call add(g:log, '{name}')"));
    }
    home.passes(
        "let [g:log, &packpath] = [[], getcwd()]
         packadd top
         call assert_fails('packadd lost', 'lost needs absent')
         call assert_fails('packadd hen', 'hen -> egg -> hen')
         call assert_equal([['base', 'top'], 'failed'], [g:log, plugin_info('hen').state])
         let v:errmsg = ''",
    );
}

#[test]
fn each_kind_of_trigger_loads_a_lazy_plugin() {
    let home = Home::with_space();
    let plugins = [
        ("commands", "Lazy", "plugin/a.vim", "command -nargs=1 Lazy call add(g:log, <q-args>)"),
        ("functions", "lazy#", "autoload/lazy.vim", "function lazy#Run()\ncall add(g:log, 'function')\nendfunction"),
        ("keys", "Q", "plugin/a.vim", "nnoremap Q <Cmd>call add(g:log, v:count)<CR>"),
        ("filetypes", "zork", "ftplugin/zork.vim", "call add(g:log, 'filetype')"),
    ];
    for (kind, trigger, file, code) in plugins {
        home.write(format!(".config/tenon/pack/a/start/{kind}/plugin.toml"), format!("[lazy]\n{kind} = ['{trigger}']"));
        home.write(format!(".config/tenon/pack/a/start/{kind}/{file}"), code);
    }
    home.passes_after_start(
        "let g:log = []
         let States = {-> uniq(map(['commands', 'functions', 'keys', 'filetypes'], 'plugin_info(v:val).state'))}
         call assert_equal(['lazy'], States())
         Lazy command
         call lazy#Run()
         call feedkeys('3Q', 'tx')
         filetype plugin on
         set filetype=zork
         call assert_equal([['command', 'function', 3, 'filetype'], ['loaded']], [uniq(g:log), States()])",
    );
}

#[test]
fn the_listing_shows_and_unloads() {
    let home = Home::with_space();
    home.write("demo/plugin/a.vim", "command Demo echo\ncall Missing()");
    home.passes(
        r#"execute 'silent! call plugin_load("demo")'
           Plugins
           call assert_true(search('^demo \+vim .* ms  2$'))
           call feedkeys("\<CR>", 'tx')
           call assert_true(search('command :Demo'))
           call feedkeys('u', 'tx')
           call assert_equal([0, 'unloaded'], [exists(':Demo'), plugin_info('demo').state])
           let v:errmsg = ''"#,
    );
}

#[test]
fn a_users_copy_replaces_a_bundled_plugin() {
    let home = Home::with_space();
    home.write(
        ".config/tenon/pack/a/opt/filetype/plugin/a.vim",
        "call plugin_command('filet[ype]', {-> execute('let g:mine = 1')}, #{nargs: '*'})",
    );
    home.passes("filetype on\ncall assert_equal([1, 0], [g:mine, exists('g:did_load_filetypes')])");
}
