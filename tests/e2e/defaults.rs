//! What a user with no configuration sees: the `defaults` and `highlight` plugins.

use crate::support::{Home, Session};

fn color_at(session: &Session, row: u16, col: u16) -> vt100::Color {
    session.screen().cell(row, col).unwrap().fgcolor()
}

#[test]
fn the_start_screen_goes_with_the_first_edit() {
    let home = Home::new();
    let mut session = home.terminal(&[]);
    session.wait_for(":Plugins");
    session.send("ihello");
    session.wait_until("a plain buffer", |session| session.rows()[..3] == ["hello", "~", "~"]);
}

#[test]
fn source_is_highlighted_and_follows_edits_and_reloads() {
    let home = Home::new();
    home.write("main.rs", "fn main() {}\n// note\nword\n");
    let mut session = home.terminal(&["main.rs"]);
    let is_colored = |session: &Session| color_at(session, 0, 0) != color_at(session, 2, 0);
    session.wait_until("a coloured keyword", is_colored);
    session.send(":PluginReload highlight\rI// \x1b");
    session.wait_until("a new comment", |session| {
        is_colored(session) && color_at(session, 0, 4) == color_at(session, 1, 4)
    });
    session.send(":Highlight off\r");
    session.wait_until("plain text", |session| !is_colored(session));
}

#[test]
fn known_languages_indent_and_match_brackets() {
    let home = Home::new();
    let mut session = home.terminal(&["new.lua"]);
    session.send("iif f(x) then\rcall()\rend\x1bggf(");
    session.wait_until("indented text", |session| session.rows()[..3] == ["if f(x) then", "  call()", "end"]);
    session.wait_until("the partner bracket", |session| session.screen().cell(0, 6).unwrap().bold());
}

#[test]
fn a_folder_is_listed_and_its_entries_open() {
    let home = Home::new();
    home.write("project/a file.txt", "inside\n");
    home.write("project/sub/b.txt", "");
    let mut session = home.terminal(&["project"]);
    session.wait_until("a listing", |session| session.rows()[..3] == ["../", "sub/", "a file.txt"]);
    session.send("G\r");
    session.wait_for("inside");
}

#[test]
fn every_bundled_plugin_reloads_and_comes_back_after_unloading() {
    let home = Home::new();
    home.write("main.rs", "fn main() {}\n");
    home.passes_after_start(
        "edit main.rs
         for name in ['filetype', 'defaults', 'highlight', 'complete', 'diff', 'syntax', 'help', 'spell', 'pack']
           for command in ['PluginReload', 'PluginReload', 'PluginUnload', 'PluginReload']
             execute command name
           endfor
           call assert_equal([name, 'loaded'], [name, plugin_info(name).state])
         endfor
         edit other.py
         call assert_equal('python', &filetype)",
    );
}

#[test]
fn typed_code_gets_the_usual_indents() {
    let samples = [
        ("a.c", "void f(void)\n{\n    if (x)\n        a();\n    b();\n}"),
        ("a.go", "func f() {\n\tswitch x {\n\tcase 1:\n\t\tg()\n\t}\n}"),
        ("a.js", "switch (a) {\n  case 1:\n    if (b)\n      f('{');\n    break;\n  default:\n    g();\n}\nh();"),
        ("a.lua", "if a then -- why\n  endpoint = 1\nend"),
        (
            "a.py",
            "def f(a,\n      b):\n    if a:  # why\n        return [\n            1,\n        ]\n    else:\n        pass\n    g()",
        ),
        (
            "a.rs",
            "fn f<'a>(x: &'a u8) { // why\n    x\n        .map(|y| {\n            y\n        })\n        .sum();\n    g();\n}",
        ),
        ("a.sh", "case $1 in\n  a)\n    find . \\\n      -ls\n    echo log in\n    ;;\n  b) c ;;\nesac"),
        ("a.yaml", "steps:\n  - name: a\n    if: b\n  - run: |\n      make"),
    ];
    for (name, text) in samples {
        let home = Home::new();
        home.write("typed", text.lines().map(str::trim_start).collect::<Vec<_>>().join("\r"));
        home.write("wanted", text);
        home.passes_after_start(&format!(
            "edit {name}
             setlocal formatoptions-=r
             execute 'normal i' . readfile('typed', 'b')[0]
             call assert_equal(readfile('wanted'), getline(1, '$'))
             normal gg=G
             call assert_equal(readfile('wanted'), getline(1, '$'))"
        ));
    }
}

#[test]
fn keyword_blocks_are_indented_and_paired() {
    Home::new().passes_after_start(
        r#"for [file, lines] in [['a.rb', ['def a', '  b if c', 'end']], ['a.vim', ['if a', '  echo b', 'endif']]]
           execute 'edit!' file
           call setline(1, mapnew(lines, 'trim(v:val)'))
           normal! gg=Ggg
           call assert_equal(lines, getline(1, '$'))
           let words = split(split(b:match_words, ',')[0], ':')
           call assert_equal(3, searchpair(words[0], words[1], words[-1], 'W'))
         endfor"#,
    );
}
