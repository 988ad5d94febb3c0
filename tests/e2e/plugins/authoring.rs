//! `tenon --plugin`, and the examples of the guide.

use super::support::{Home, project_file};

fn template_and_guide_work(language: &str) {
    let home = Home::with_space();
    home.succeeds(&["--plugin", "new", language, "my demo"]);
    assert!(home.succeeds(&["--plugin", "test", "my demo"]).contains("ok     test/hello"));
    assert!(home.succeeds(&["--plugin", "check", "my demo"]).contains("No problems"));

    let guide = project_file("docs/writing-plugins.md");
    for (heading, code) in guide.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        match heading.split_once(' ') {
            Some((own, path)) if own == language || path.starts_with("test/") => {
                home.write(format!("my demo/{path}"), code)
            }
            _ => {}
        }
    }
    assert!(home.succeeds(&["--plugin", "test", "my demo"]).contains("ok     test/hello.vim"));
}

#[test]
fn a_test_run_names_what_an_unload_leaves() {
    let home = Home::new();
    home.succeeds(&["--plugin", "new", "vim", "demo"]);
    assert!(home.succeeds(&["--plugin", "test", "demo"]).contains("ok     reload and unload"));
    home.write("demo/plugin/untidy.vim", "call writefile([], 'litter')");
    assert!(home.succeeds(&["--plugin", "test", "demo"]).contains("an unload leaves: file litter"));
}

#[test]
fn in_vim_script() {
    template_and_guide_work("vim");
}

#[test]
fn in_lua() {
    template_and_guide_work("lua");
}

#[test]
fn in_c() {
    template_and_guide_work("c");
}

#[test]
fn in_rust() {
    template_and_guide_work("rust");
}

#[test]
fn new_overwrites_nothing() {
    let home = Home::with_space();
    home.write("demo/notes", "mine");
    assert!(home.fails(&["--plugin", "new", "vim", "demo"]).contains("not empty"));
    assert!(home.fails(&["--plugin", "new", "cobol", "other"]).contains("no template"));
}

#[test]
fn a_failing_test_fails() {
    let home = Home::with_space();
    home.write("demo/test/a.vim", "call assert_equal(1, 2)");
    home.write("demo/test/b.lua", "error('broken')");
    home.write("demo/test/c.vim", "qall!");
    assert!(home.fails(&["--plugin", "test", "demo"]).contains("3 of 3 tests failed"));
}

#[test]
fn check_names_each_problem() {
    let home = Home::with_space();
    home.write("demo/plugin.toml", "version = '1'\nneeds = []");
    home.write("demo/plugin/a.vim", "call getline(no_such(1))");
    home.write("demo/lua/b.lua", "\nvim.api.nvim_no_such()");
    home.write("demo/plugin/c.so", "junk");
    let said = home.fails(&["--plugin", "check", "demo"]);
    for problem in [
        "plugin.toml:2: unknown field `needs`",
        "a.vim:1: tenon has no function no_such()",
        "b.lua:2:",
        "c.so is not a shared",
    ] {
        assert!(said.contains(problem), "{problem} in {said}");
    }
}
