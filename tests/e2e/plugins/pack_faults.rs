//! Versions, names, archives and `vim.pack`, where a wrong guess would cost the user a plugin.

use super::pack::{INSTALLED, LOCKFILE, assert_says, git, release, with_demo};
use super::support::Home;
use std::process::Command;

fn shell(home: &Home, script: &str) {
    assert!(Command::new("sh").args(["-ec", script]).current_dir(home.path("")).status().unwrap().success());
}

#[track_caller]
fn lua(home: &Home, code: &str) {
    home.write("test.lua", code);
    home.passes("source test.lua");
}

fn with_tags(tags: &[&str]) -> Home {
    let home = Home::with_space();
    for tag in tags {
        release(&home, "demo", tag);
        git(&home, "demo", &["tag", tag]);
    }
    home
}

#[test]
fn a_bare_version_is_exact() {
    let home = with_tags(&["1.2.3", "1.9.0"]);
    home.succeeds(&["--pack", "add", "demo", "v1.2.3"]);
    assert_says(&home, "demo", "1.2.3");
    assert!(home.fails(&["--pack", "add", "demo", "v1.3.0"]).contains("no branch, tag"));
}

#[test]
fn another_plugin_of_the_same_name_is_refused() {
    let home = Home::with_space();
    for owner in ["aa", "bb"] {
        home.write(format!("{owner}/nvim/plugin/a.vim"), format!("let g:{owner} = 'yes'"));
        shell(
            &home,
            &format!(
                "cd {owner}/nvim; git init -q; git add .; git -c user.name=T -c user.email=t@example.com commit -qm one"
            ),
        );
    }
    home.succeeds(&["--pack", "add", "aa/nvim"]);
    assert!(home.fails(&["--pack", "add", "bb/nvim"]).contains("--name"));
    lua(&home, "assert(select(2, pcall(vim.pack.add, { './bb/nvim' })):find('that name is taken'))");
    home.succeeds(&["--pack", "add", "bb/nvim", "--name=other"]);
    assert_says(&home, "aa", "yes");
    assert_says(&home, "bb", "yes");
}

#[test]
fn an_update_to_the_lockfile_moves_only_what_it_names() {
    let home = with_demo();
    for name in ["other", "unlocked"] {
        release(&home, name, "one");
    }
    home.succeeds(&["--pack", "add", "other"]);
    let locked = home.read(LOCKFILE);
    home.succeeds(&["--pack", "add", "unlocked"]);
    for name in ["demo", "other"] {
        release(&home, name, "two");
    }
    home.succeeds(&["--pack", "update"]);
    home.write(LOCKFILE, locked);
    std::fs::remove_dir_all(home.path("demo")).unwrap();
    lua(&home, "vim.pack.update({ 'demo' }, { target = 'lockfile', force = true, offline = true })");
    for (name, word) in [("demo", "one"), ("other", "two"), ("unlocked", "one")] {
        assert_says(&home, name, word);
    }
}

#[test]
fn adding_again_moves_nothing_until_an_update() {
    let home = with_tags(&["v1.0.0", "v2.0.0"]);
    lua(
        &home,
        "local versions = {}
         vim.api.nvim_create_autocmd({ 'PackChangedPre', 'PackChanged' }, { callback = function(event)
           table.insert(versions, event.data.spec.version)
         end })
         vim.pack.add({ { src = './demo', version = 'v1.0.0' } })
         vim.pack.add({ './demo' })
         assert(vim.g.demo == 'v1.0.0' and vim.deep_equal(versions, { 'v1.0.0', 'v1.0.0' }))
         assert(vim.pack.get({ 'demo' })[1].spec.version == 'v1.0.0')",
    );
    lua(
        &home,
        "vim.pack.add({ { src = './demo', version = vim.version.range('2') } })
         local plugin = vim.pack.get()[1]
         assert(vim.g.demo == 'v1.0.0' and plugin.active and plugin.rev ~= plugin.rev_to and plugin.spec.version:has('2.1.0'))
         assert(vim.deep_equal({ plugin.branches, plugin.tags }, { { 'main' }, { 'v2.0.0', 'v1.0.0' } }))
         assert(vim.pack.get(nil, { info = false })[1].tags == nil)
         vim.pack.update(nil, { force = true, offline = true })
         assert(vim.g.demo == 'v2.0.0')",
    );
}

#[test]
fn what_the_init_file_adds_sees_the_settings_that_follow() {
    let home = Home::with_space();
    home.write("demo/plugin/a.vim", "let g:demo = g:later");
    home.write(".config/tenon/init.lua", "vim.pack.add({ '~/demo' })\nvim.g.later = 'seen'");
    assert_says(&home, "demo", "seen");
}

#[test]
fn an_update_keeps_ignored_files_even_where_folders_cannot_be_exchanged() {
    let home = Home::with_space();
    home.write("demo/.gitignore", "build/\n*.o\n");
    release(&home, "demo", "one");
    home.succeeds(&["--pack", "add", "demo"]);
    let built = ["build/deep/output", "plugin/a.o"].map(|name| format!("{INSTALLED}/demo/{name}"));
    built.iter().for_each(|name| home.write(name, "built"));
    release(&home, "demo", "two");
    let mut update = crate::files::faults::with_fault(home.tenon(&["--pack", "update"]), "no-exchange");
    assert!(update.output().unwrap().status.success());
    assert_says(&home, "demo", "two");
    assert_eq!(built.map(|name| home.read(name)), ["built"; 2]);
    home.succeeds(&["--pack", "rollback"]);
    assert_says(&home, "demo", "one");
}

#[test]
fn archives_from_the_finder_or_in_several_members_are_whole() {
    let home = Home::with_space();
    let zip = include_bytes!("../../fixtures/from-the-finder.zip");
    home.write("zipped.zip", zip);
    home.write("tarred/padding", "x".repeat(5000));
    home.write("tarred/plugin/a.vim", "let g:tarred = 'yes'");
    shell(
        &home,
        "tar cf all tarred/padding tarred/plugin; (head -c 5632 all | gzip; tail -c +5633 all | gzip) > tarred.tar.gz",
    );
    for name in ["zipped", "tarred"] {
        home.succeeds(&["--pack", "add", if name == "zipped" { "zipped.zip" } else { "tarred.tar.gz" }]);
        assert_says(&home, name, "yes");
    }
}

#[test]
fn a_name_may_have_a_comma() {
    let home = Home::with_space();
    home.write("demo/autoload/demo.vim", "function demo#Word()\nreturn 'found'\nendfunction");
    release(&home, "demo", "one");
    home.succeeds(&["--pack", "add", "demo", "--name=this,that"]);
    home.passes_after_start("call assert_equal(['one', 'found'], [g:demo, demo#Word()])");
}

#[test]
fn the_help_of_a_linked_plugin_follows_its_files() {
    let home = Home::with_space();
    home.write("demo/doc/demo.txt", "*old-topic*\n");
    home.succeeds(&["--pack", "add", "demo"]);
    home.write("demo/doc/demo.txt", "first\n*new-topic*\n");
    home.passes_after_start("help new-topic\ncall assert_equal('*new-topic*', getline('.'))");
}

#[test]
fn a_manifest_names_nothing_in_the_current_folder() {
    let home = Home::with_space();
    release(&home, "stray", "one");
    home.write("demo/plugin.toml", "dependencies = ['./stray']");
    assert!(home.fails(&["--pack", "add", "demo"]).contains("relative path"));
}
