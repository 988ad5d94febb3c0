//! Strangers' files run nothing, and absurd requests get an error.

use crate::support::Home;

fn start(home: &Home, commands: &str) -> String {
    String::from_utf8_lossy(
        &home
            .run(&["--headless", "-i", "NONE", "-n", "--cmd", "set shortmess+=F", "-c", commands, "-c", "qall!"])
            .stderr,
    )
    .trim()
    .into()
}

#[test]
fn modelines_evaluate_nothing() {
    let home = Home::new();
    let attacks = [
        "foldmethod=expr foldexpr=writefile([],'owned')",
        "statusline=%{writefile([],'owned')}",
        "shell=./owned",
        "filetype=../owned",
        "ts=2|!touch\\ owned",
    ];
    for attack in attacks {
        home.write("file", format!("text\n# vim: {attack}\n"));
        for settings in ["", "nomodelinestrict", "nomodelinestrict modelineexpr"] {
            let messages = home.script(&format!("set laststatus=2 {settings}\nsilent! edit file\nsilent! redraw\nsilent! call foldlevel(1)\necho &shell &filetype"));
            assert!(messages.ends_with("/bin/sh") && !home.path("owned").exists(), "{attack}: {messages}");
        }
    }
}

#[test]
fn a_project_file_runs_only_as_it_was_trusted() {
    let home = Home::new();
    home.write(".config/tenon/init.vim", "set exrc");
    home.write(".exrc", "let g:ran = 1\n");
    let ran = || start(&home, "echo exists('g:ran')").ends_with('1');
    assert!(start(&home, "").contains(":trust") && !ran());
    assert!(start(&home, "edit other | trust .exrc").contains("E") && !ran());
    start(&home, "view .exrc | trust");
    assert!(ran());
    home.write(".exrc", "let g:ran = 2\n");
    assert!(!ran());
}

#[test]
fn nothing_is_loaded_from_the_current_folder() {
    let home = Home::new();
    for name in [".exrc", "plugin/a.vim", "autoload/stray.vim", "filetype.vim", "ftplugin/text.vim"] {
        home.write(name, "call writefile([], 'owned')");
    }
    for name in ["stray.lua", "lua/stray.lua", "stray/init.lua"] {
        home.write(name, "io.open('owned', 'w')");
    }
    start(&home, "set runtimepath+=,, | edit a.txt | silent! call stray#x() | silent! lua require('stray')");
    assert!(!home.path("owned").exists());
}

#[test]
fn absurd_requests_are_errors_under_a_memory_cap() {
    let requests = [
        ("call repeat('x', 1000000000000)", "E"),
        ("call range(1000000000000)", "E"),
        ("call printf('%1000000000000d', 1)", "E"),
        ("let s = 'x' | while 1 | let s .= s | endwhile", "E"),
        ("call setline(1, 'x') | normal! yy999999999999p", "E"),
        ("normal! 999999999999ixyz", "E"),
        ("let F = {-> g:F()} | call F()", "E132"),
        ("set maxfuncdepth=1000000 | let F = {-> g:F()} | call F()", "E132"),
        ("call eval(repeat('(', 1000000) . '1')", "E1169"),
        ("let l = [] | for i in range(1000000) | let l = [l] | endfor | call string(l)", "E724"),
        ("call json_decode(repeat('[', 1000000))", "E"),
        ("call match('x', repeat('\\%(', 100000))", "E"),
        ("nmap a b|nmap b a|normal a", "E223"),
        ("execute 'command Loop Loop' | Loop", "E169"),
        ("execute 'autocmd User X ++nested doautocmd User X' | doautocmd User X", "E218"),
        ("lua local function f() return 1 + vim.fn.luaeval('_G.f()') end _G.f = f f()", "E"),
    ];
    let home = Home::new();
    for (request, code) in requests {
        let editor = home.tenon(&["--headless", "-u", "NONE", "-i", "NONE", "-n", "-c", request, "-c", "qall!"]);
        let output = home.limited(editor, "-v 4000000").output().unwrap();
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && messages.contains(code), "{request}: {} {messages:.300}", output.status);
    }
}

#[test]
fn a_runaway_pattern_ends() {
    let messages = Home::new().script(
        "echo match(repeat('a', 60), '\\(a*\\)*\\(a*\\)*b')\necho match(repeat('a', 16) . 'b', '^\\(a\\+\\)\\+\\1c')",
    );
    assert!(messages.lines().all(|line| line == "-1" || line.starts_with('E')), "{messages}");
}
