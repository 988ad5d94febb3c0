//! The native loader, the SDK and the ABI's promise.

use super::support::{Home, project_file};
use std::fs;

fn c_plugin(home: &Home, name: &str, source: &str) {
    home.write(format!("{name}/src/plugin.c"), format!("#include \"tenon.h\"\n{source}"));
    home.succeeds(&["--plugin", "build", name]);
}

#[test]
fn each_part_of_the_sdk_works() {
    let home = Home::with_space();
    home.succeeds(&["--plugin", "new", "rust", "tour"]);
    home.write("tour/src/lib.rs", project_file("tests/fixtures/native/tour.rs"));
    home.write("tour/test/hello.vim", project_file("tests/fixtures/native/tour.vim"));
    home.succeeds(&["--plugin", "test", "--debug", "tour"]);
    home.succeeds(&["--plugin", "test", "--debug", "--in-process", "tour"]);
    home.write(".config/tenon/init.lua", "vim.g.doubled = require('tour').setup({ sizes = { 21 } })");
    home.succeeds(&["--pack", "add", "tour", "--yes"]);
    home.passes_after_start("call assert_equal([42, 1], [g:doubled, plugin_info('tour').generation])");
}

fn frozen_plugin(files: &[&str], lines: &str) {
    let home = Home::with_space();
    for file in files {
        home.write(
            format!("frozen/{}", file.trim_end_matches(".in")),
            project_file(&format!("tests/fixtures/abi-1/{file}")),
        );
    }
    home.succeeds(&["--plugin", "build", "frozen"]);
    home.passes_both_ways(&format!("call plugin_load('frozen')\ncall Until({{-> getline(1, '$') == {lines}}})"));
}

#[test]
fn a_c_plugin_for_abi_1_works() {
    frozen_plugin(&["tenon.h", "src/plugin.c"], "['version 2', 'posted']");
}

#[test]
fn a_rust_plugin_for_abi_1_works() {
    let abi = ["abi/Cargo.toml.in", "abi/src/lib.rs", "abi/src/host.rs", "abi/src/root.rs", "abi/src/types.rs"];
    frozen_plugin(&[&abi[..], &["Cargo.toml.in", "src/lib.rs"]].concat(), "['version 1']");
}

#[test]
fn a_library_serves_as_a_filetype_plugin_and_as_an_autoload_file() {
    let home = Home::new();
    let source = r#"static TenonStatus init(const TenonHost *host, TenonContext *context) {
          return host->execute(context, TENON_TEXT("let b:sourced = 1 | call plugin_function('zork#Word', {-> 'word'})"));
        }
        TENON_PLUGIN(init)"#;
    c_plugin(&home, "built", source);
    ["ftplugin", "autoload"]
        .iter()
        .for_each(|folder| home.write(format!("demo/{folder}/zork.so"), home.bytes("built/plugin/built.so")));
    home.passes_both_ways(
        "call plugin_load('demo')
         call assert_equal('word', zork#Word())
         filetype plugin on
         new | set filetype=zork
         new | set filetype=zork
         call assert_equal([1, 1], [b:sourced, getbufvar('#', 'sourced')])",
    );
}

#[test]
fn unfit_libraries_are_refused_by_name() {
    let home = Home::with_space();
    let entry = |version, size| {
        format!(
            "const TenonPlugin *tenon_plugin_entry(void) {{ static TenonPlugin p = {{{version}, {size}}}; return &p; }}"
        )
    };
    c_plugin(&home, "other", &entry(2, 0));
    c_plugin(&home, "newer", &entry(1, 99999));
    c_plugin(&home, "empty", "int nothing;");
    c_plugin(&home, "short", "int nothing;");
    let whole = fs::read(home.path("short/plugin/short.so")).unwrap();
    fs::write(home.path("short/plugin/short.so"), &whole[..whole.len() / 2]).unwrap();
    home.passes_both_ways(
        "for [name, reason] in items(#{other: 'is for ABI version 2', newer: 'was built for a newer', empty: 'has no tenon_plugin_entry', short: 'is truncated'})
           silent! call plugin_load(name)
           call assert_match(name . '.so ' . reason, plugin_info(name).error)
         endfor",
    );
}

#[test]
fn a_saved_source_is_rebuilt_when_that_is_asked_for() {
    let home = Home::with_space();
    home.succeeds(&["--plugin", "new", "c", "demo"]);
    home.succeeds(&["--plugin", "build", "demo"]);
    home.passes(
        "let g:plugin_rebuild = ['demo']
         call plugin_load('demo')
         let source = readfile('demo/src/plugin.c')
         sleep 100m
         call writefile(source + ['mistake'], 'demo/src/plugin.c')
         call Until({-> getqflist()->filter('v:val.lnum > 0')->len() > 0})
         call writefile(map(source, {_, line -> substitute(line, 'hello from', 'bye from', '')}), 'demo/src/plugin.c')
         call Until({-> execute('Hello') =~ 'bye from demo'})
         let v:errmsg = ''",
    );
}
