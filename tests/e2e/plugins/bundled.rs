//! The bundled plugins. More are in `cases/bundled` and `cases/features`.

use super::support::Home;

#[test]
fn filetypes_by_name_path_and_content() {
    Home::new().passes(
        "for [name, first, type] in [['a.rs', '', 'rust'], ['Makefile', '', 'make'], ['x/etc/passwd', '', 'passwd'], ['a.c.orig', '', 'c'],
               \\ ['run', '#!/usr/bin/env -S A=b python3', 'python'], ['a.m', '#import <a.h>', 'objc'], ['a.ts', '<?xml', 'xml'], ['plain', 'text', '']]
           call assert_equal(type, filetype#match({'filename': name, 'contents': [first]}))
         endfor
         lua vim.filetype.add({ extension = { rs = 'mine' } })
         filetype on
         edit a.rs
         call assert_equal('mine', &filetype)
         PluginReload filetype
         edit a.py
         call assert_equal('python', &filetype)",
    );
}

#[test]
fn patternjump_counts_bytes_of_multibyte_text_and_has_a_lua_module() {
    Home::new().passes(
        r#"packadd patternjump
           call setline(1, 'é 日本 ñandú')
           let g:patternjump_patterns = {'_': {'ni': {'tail': ['\S\+']}}}
           call feedkeys("\<M-l>hi\<M-l>|\<Esc>", 'tx')
           call assert_equal('é 日本| ñandú', getline(1))
           call assert_equal([1, 1], luaeval('(function(s) return {s.line, s.column} end)(require("patternjump").find("backward", {count = 9}))'))
           call patternjump#forward('n', [[['ú'], []], [[], []]], 1, {'highlight': 1})
           call assert_equal([17, 1], [col('.'), len(getmatches())])"#,
    );
}

#[test]
fn side_effects_run_lua_actions_and_go_with_the_plugin_that_set_them_up() {
    let home = Home::new();
    home.write("demo/plugin.toml", "dependencies = ['side-effects']");
    home.write(
        "demo/plugin/a.lua",
        "require('side-effects').with_count1(function(n) vim.g.got = n end, { name = 'mine', keys = 'Q' })",
    );
    home.passes(
        "call plugin_load('demo')
         PluginReload demo
         PluginReload side-effects
         call feedkeys('7Q', 'tx')
         call assert_equal(7, g:got)
         PluginUnload demo
         call assert_true(mapToSideEffects#NameAvailable('mine'))",
    );
}

#[test]
fn syntax_items_are_drawn_and_follow_edits_and_saves_of_their_file() {
    let home = Home::new();
    let file = ".config/tenon/syntax/zork.vim";
    home.write(file, "syntax region zNote start=/</ end=/>/\nif 1 | syntax match zWord /a\\|b/ | endif\nhighlight zNote ctermfg=1\nhighlight zWord ctermfg=2");
    home.write("text", "a x\nx > b\n");
    let mut session =
        home.terminal(&["-i", "NONE", "-c", "syntax on | set notermguicolors nonumber filetype=zork", "text"]);
    let shows = |session: &crate::support::Session, row, column, colour| {
        session.wait_until("a colour", |session| {
            session.screen().cell(row, column).unwrap().fgcolor() == vt100::Color::Idx(colour)
        });
    };
    shows(&session, 1, 4, 2);
    session.send("A<\x1b");
    shows(&session, 1, 0, 1);
    home.write(file, "syntax match zWord /x/\nhighlight zWord ctermfg=3");
    shows(&session, 1, 0, 3);
}

#[test]
fn diff_mode_shows_fillers_and_folds_and_copies_changes() {
    let home = Home::new();
    let same: String = (1..=20).map(|number| format!("line {number}\n")).collect();
    home.write("old", format!("first\ngone\n{same}"));
    home.write("new", format!("first\n{same}"));
    let mut session = home.terminal(&["-u", "NONE", "-i", "NONE", "-d", "old", "new"]);
    session.wait_until("a filler beside the removed line", |session| {
        session.rows()[1].contains("gone") && session.rows()[1].ends_with("----")
    });
    session.wait_for("14 lines");
    session.send("]cdp:wqall\r");
    assert!(session.wait_for_exit().success());
    assert_eq!(home.read("new"), home.read("old"));
}

#[test]
fn diff_windows_stay_level_across_a_long_filler() {
    let home = Home::new();
    let lines = |numbers: std::ops::Range<u32>| numbers.map(|number| format!("n{number}\n")).collect::<String>();
    home.write("long", lines(0..2) + &lines(100..140) + &lines(2..6));
    home.write("short", lines(0..6));
    let mut session = home.terminal(&["-u", "NONE", "-i", "NONE", "-d", "long", "short"]);
    session.send("43j");
    session.wait_until("n3 beside n3", |session| session.rows().iter().any(|row| row.matches("n3").count() == 2));
}

#[test]
fn a_fold_opens_in_every_window_of_the_diff() {
    let home = Home::new();
    let same: String = (1..=12).map(|number| format!("line {number}\n")).collect();
    home.write("old", format!("{same}old end\n"));
    home.write("new", format!("{same}new end\n"));
    let mut session = home.terminal(&["-u", "NONE", "-i", "NONE", "-d", "old", "new"]);
    session.wait_for("6 lines");
    session.send("zo");
    session.wait_until("both open", |session| session.rows()[1].matches("line 2").count() == 2);
}

#[test]
fn help_finds_keys_and_searches_the_pages() {
    Home::new().passes(
        r#"for [topic, text] in [['dd', 'd'], ['CTRL-W_j', 'CTRL-W'], ['i_CTRL-N', 'CTRL-N'], ['i_^N', 'CTRL-N']]
             execute 'help' topic
             call assert_match('\V' . text, getline('.'))
           endfor
           helpclose
           helpgrep linematch
           call assert_equal('help', &buftype)
           call assert_match('linematch', getline('.'))"#,
    );
}

#[test]
fn diffexpr_decides_what_differs() {
    Home::new().passes(
        "set diffexpr=writefile(['1a2'],v:fname_out)
         call setline(1, ['a', 'b']) | diffthis
         new
         call setline(1, ['a', 'b']) | diffthis
         wincmd p
         call assert_equal(1, diff_filler(2))",
    );
}

#[test]
fn help_covers_the_tables_and_the_pages() {
    Home::new().passes(
        r#"for [topic, text] in [['strlen', 'strlen('], ['tabstop', "'ts'"], [':diffthis', ':diffthis'], ['synID()', 'synID('], ['packs-files', 'Files']]
             execute 'help' topic
             call assert_match('\V' . text, getline('.'))
           endfor
           help
           call search('packs.txt')
           call feedkeys("\<C-]>", 'tx')
           call assert_equal(['packs.txt', 2], [expand('%:t'), winnr('$')])
           call assert_equal(['plugin_state()'], getcompletion('help plugin_sta', 'cmdline'))"#,
    );
}

#[test]
fn help_opens_above_the_text_at_its_topic() {
    let home = Home::new();
    home.write("notes", "my text\n");
    let mut session = home.terminal(&["--clean", "notes"]);
    session.send(":help 'tabstop'\r");
    session.wait_until("the option's entry above the file", |session| {
        let row_of = |text: &str| session.rows().iter().position(|row| row.contains(text));
        row_of("'tabstop' 'ts'").is_some_and(|entry| Some(entry) < row_of("my text"))
    });
    session.wait_for("Default: 8.");
}
