//! What plugins add to the editor's own tables, and that all of it goes with them.

use super::support::{Home, project_file};

/// The heading and the text of each block of code in the page.
fn blocks_of_the_guide() -> Vec<(String, String)> {
    let guide = project_file("docs/extending.md");
    let blocks = guide.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    blocks.map(|(heading, code)| (heading.to_owned(), code.to_owned())).collect()
}

#[test]
fn the_example_works_and_leaves_nothing_behind() {
    let home = Home::new();
    for (heading, code) in blocks_of_the_guide() {
        if let Some((_, path)) = heading.split_once(' ') {
            assert!(code.lines().count() < 100);
            home.write(format!("outline/{path}"), code);
        }
    }
    home.passes(
        r"call plugin_load('outline')
        call assert_equal(['outline'], getcompletion('set fdm=o', 'cmdline'))
        source outline/test/outline.vim
        call assert_equal(['outlinemark'], getcompletion('outl', 'option'))
        call assert_equal(['OutlineJump'], getcompletion('Outl', 'event'))
        help 'outlinemark'
        call assert_match('starts a heading', join(getline('.', line('.') + 3)))
        close

        PluginReload outline
        call assert_equal('*', &outlinemark)
        call setline(1, ['text', '** again'])
        mapclear
        normal! gg]h
        call assert_equal('** again', g:reached)
        new
        call assert_equal('#', &outlinemark)
        close

        PluginUnload outline
        call assert_equal([0, 0], [exists('&outlinemark'), exists('##OutlineJump')])
        call assert_fails('set olm=+', 'E518')
        call assert_fails('set foldmethod=outline', 'E474')
        call assert_beeps('normal! gg]h')
        call assert_equal(0, foldlevel(2))",
    );
}

#[test]
fn declarations_are_there_before_their_plugin_loads() {
    let home = Home::new();
    let (_, declarations) = blocks_of_the_guide().into_iter().find(|(heading, _)| heading == "toml").unwrap();
    home.write("outline/declarations.toml", declarations);
    home.write("outline/plugin.toml", "[lazy]");
    home.write(
        "outline/plugin/outline.vim",
        "call plugin_command('outline', {call -> execute('let g:called = [call.line2, call.args]')})
        call plugin_function('outline_level', {lnum -> lnum})",
    );
    home.passes(
        r"call plugin_load('outline', 1)
        set outlinemark=+
        call assert_equal([1, 2, 1, 1], [exists(':outl'), exists(':outline'), exists('*outline_level'), has('outline')])
        call assert_fails('call outline_level()', 'E119')
        call assert_equal('lazy', plugin_info('outline').state)

        call setline(1, ['a', 'b'])
        sandbox let level = 2->outline_level()
        call assert_equal([2, 'loaded', '+'], [level, plugin_info('outline').state, &outlinemark])
        outl x | call assert_equal([2, 'x'], g:called)
        normal! gO
        call assert_equal([2, ''], g:called)

        PluginUnload outline
        call assert_equal([0, 0, 0], [exists(':outline'), exists('*outline_level'), has('outline')])
        call assert_fails('outline', 'E492')",
    );
}

#[test]
fn a_declared_feature_may_ask_its_plugin() {
    let home = Home::new();
    home.write("fruit/declarations.toml", "[features]\nfruit = { function = 'fruit_is_ripe' }");
    home.write("fruit/plugin/fruit.vim", "call plugin_function('fruit_is_ripe', {-> exists('g:ripe')})");
    home.passes(
        "call plugin_load('fruit') | call assert_false(has('fruit'))
        let g:ripe = 1 | call assert_true(has('fruit'))",
    );
}

#[test]
fn a_faulty_declaration_is_named() {
    let home = Home::new();
    home.write("faulty/declarations.toml", "[options]\nwidth = { scope = 'tab' }");
    home.passes(
        r"call assert_fails('call plugin_load(''faulty'')', 'Invalid scope of an option: tab (in [options] width)')
        call assert_fails('call plugin_option(''tabstop'', #{default: 1})', 'exists already')
        call assert_fails('call plugin_option(''mine'', #{short: ''ts''})', 'stands for')
        call assert_fails('call plugin_option(''mine'', #{colour: 1})', 'Unknown key colour')
        call assert_fails('call plugin_option(''mine'', #{type: ''number'', default: ''x''})', 'of its type')
        call assert_fails('call plugin_event(''lower'')', 'capital')
        call assert_fails('call plugin_key(''n'', ''xy'', ''echo'')', 'shorter command')
        call assert_fails('call plugin_key(''c'', ''x'', ''echo'')', 'modes')
        call assert_fails('call plugin_hook(''none'', {-> 0})', 'No hook')
        call assert_fails('call plugin_command(''if'', {-> 0})', 'E841')
        call assert_fails('call plugin_command(''dele'', {-> 0})', 'short for :delete')",
    );
}

#[test]
fn a_built_in_command_is_replaced_until_unload() {
    let home = Home::new();
    home.write(
        "backward/plugin/backward.vim",
        "function s:Sort(call)
          execute $'{a:call.line1},{a:call.line2}sort!'
          let g:seen = a:call.eval(a:call.args)
        endfunction
        call plugin_command('sor[t]', function('s:Sort'))",
    );
    home.passes(
        r"function Sort()
          sor s:word
        endfunction
        let s:word = 'mine'
        call setline(1, ['b', 'a', 'c'])
        call plugin_load('backward')
        call Sort()
        call assert_equal([['c', 'b', 'a'], 'mine'], [getline(1, '$'), g:seen])
        PluginUnload backward
        sort
        call assert_equal(['a', 'b', 'c'], getline(1, '$'))",
    );
}

#[test]
fn options_have_their_types_and_scopes() {
    Home::new().passes(
        r"call plugin_option('fruit', #{type: 'list', default: 'fig', choices: ['fig', 'lime'], scope: 'global-or-window'})
        set fruit+=lime fruit-=fig
        call assert_fails('set fruit+=nut', 'E474')
        split | setlocal fruit=fig
        call assert_equal(['fig', 'lime'], [&fruit, getwinvar(2, '&fruit')])

        call plugin_option('ripe', #{default: v:true, scope: 'window', secure: 1, on_set: {old -> execute('let g:old = old')}})
        noautocmd set noripe
        call assert_equal([1, 0, 1], [g:old, &ripe, getwinvar(2, '&ripe')])
        call assert_fails('sandbox set ripe', 'E48')
        call assert_equal([v:false, 'win'], luaeval('{vim.wo.ripe, vim.api.nvim_get_option_info2(_A, {}).scope}', 'ripe'))
        set ripe&
        call assert_true(&ripe)

        call assert_false(exists('+aleph'))
        call plugin_option('aleph', #{doc: 'Now it works.'})
        call assert_true(exists('+aleph'))",
    );
}

#[test]
fn keys_completions_and_features_go_with_their_plugin() {
    let home = Home::new();
    home.write(
        "extras/plugin/extras.vim",
        r"let g:typed = []
        for [s:modes, s:keys] in [['n', 'x'], ['n', 'ys'], ['n', '<C-W>e'], ['x', 'gzz'], ['i', '<C-B>']]
          call plugin_key(s:modes, s:keys, {typed -> add(g:typed, typed.count .. typed.keys)})
        endfor
        call plugin_completion('fruit', {word -> [word .. 'ime']})
        call plugin_feature('Fruit')",
    );
    home.passes(
        r#"call plugin_load('extras')
        call setline(1, 'text')
        execute "normal! 2xys3\<C-W>evgzz\<Esc>i\<C-B>"
        4wincmd e
        call assert_equal(['2x', '0ys', '3<C-W>e', '0gzz', '0<C-B>', '4<C-W>e'], g:typed)
        command -nargs=1 -complete=fruit Eat echo
        call assert_equal([['lime'], 1], [getcompletion('Eat l', 'cmdline'), has('fruit')])
        PluginUnload extras
        normal! x
        call assert_equal(['ext', 0], [getline(1), has('fruit')])
        call assert_fails("call getcompletion('', 'fruit')", 'E475')"#,
    );
}

#[test]
fn what_vim_has_built_in_loads_on_first_use_and_can_be_unloaded() {
    Home::new().passes(
        r"let s:State = {-> ['quickfix', 'tags', 'indent', 'extras']->map('plugin_info(v:val).state')}
        set errorformat=%m tags=none cinoptions=>2 cindent sessionoptions=folds
        call assert_equal([2, 1, 1, 1], [exists(':copen'), exists('*taglist'), has('cindent'), exists('##MenuPopup')])
        split
        help :copen
        only
        call assert_equal(repeat(['lazy'], 4), s:State())

        enew | call setline(1, ['{', 'b;', 'a;'])
        cexpr 'text'
        call assert_fails('tag none', 'E433')
        normal! gg=G
        2,3sort
        call assert_equal([repeat(['loaded'], 4), ['{', '  a;', '  b;']], [s:State(), getline(1, '$')])

        for s:name in ['quickfix', 'tags', 'indent', 'extras']
          execute 'PluginUnload' s:name
        endfor
        call assert_equal([0, 0, 0, '%m'], [exists(':copen'), exists('*taglist'), has('cindent'), &errorformat])
        call assert_fails('sort', 'E492')
        call setline(1, ['{', 'kept'])
        normal! gg=G
        call assert_equal('kept', getline(2))",
    );
}

#[test]
fn a_plugin_of_the_same_name_replaces_a_bundled_one() {
    let home = Home::new();
    home.write("pack/own/opt/indent/plugin/indent.vim", "call plugin_function('cindent', {lnum -> lnum})");
    home.passes(
        r"set packpath=~
        call setline(1, ['a', 'b'])
        normal! gg=G
        call assert_equal([' a', '  b'], getline(1, '$'))",
    );
}

#[test]
fn menus_and_digraphs_go_with_the_plugin_that_defined_them() {
    let home = Home::new();
    home.write("own/plugin/own.vim", "digraphs xx 955\nnmenu Own.Item :<CR>");
    home.passes(
        r"digraphs yy 956
        call plugin_load('own')
        PluginReload extras
        call assert_equal(['λ', ['Item']], [digraph_get('xx'), menu_info('Own').submenus])
        PluginUnload own
        call assert_equal([[['yy', 'μ']], {}], [digraph_getlist(), menu_info('Own')])",
    );
}

#[test]
fn an_option_loads_its_plugin_even_at_a_bare_start() {
    let script =
        "set nospell | echo get(plugin_info('spell'), 'state', 'lazy') | set spell | echo plugin_info('spell').state";
    assert_eq!(Home::new().script(script), "lazy\nloaded");
}
