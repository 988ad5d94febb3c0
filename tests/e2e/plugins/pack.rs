//! `tenon --pack`, `:Pack` and `vim.pack`, on local repositories.

use super::support::Home;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

pub(super) const LOCKFILE: &str = ".config/tenon/pack-lock.json";
pub(super) const INSTALLED: &str = ".local/share/tenon/site/pack/managed/start";

pub(super) fn git(home: &Home, folder: &str, arguments: &[&str]) -> String {
    let settings =
        ["user.name=Test", "user.email=test@example.com", "init.defaultBranch=main", "protocol.file.allow=always"];
    let mut git = Command::new("git");
    git.current_dir(home.path(folder))
        .env("HOME", home.path(""))
        .args(settings.iter().flat_map(|setting| ["-c", setting]));
    let output = git.args(arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

/// Commits all, with a plugin that sets `g:NAME` to `word`, and returns the commit.
pub(super) fn release(home: &Home, name: &str, word: &str) -> String {
    home.write(format!("{name}/plugin/a.vim"), format!("let g:{name} = '{word}'\n"));
    for arguments in [&["init"][..], &["add", "."], &["commit", "-m", &format!("Say {word}")]] {
        git(home, name, arguments);
    }
    git(home, name, &["rev-parse", "HEAD"])
}

pub(super) fn with_demo() -> Home {
    let home = Home::with_space();
    release(&home, "demo", "one");
    home.succeeds(&["--pack", "add", "demo"]);
    home
}

#[track_caller]
pub(super) fn assert_says(home: &Home, name: &str, word: &str) {
    home.passes_after_start(&format!("call assert_equal('{word}', get(g:, '{name}', ''))"));
}

/// A `git` of our own, for the editor to find first.
fn fake_git(home: &Home, script: &str) -> String {
    home.write("bin/git", format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(home.path("bin/git"), fs::Permissions::from_mode(0o755)).unwrap();
    format!("{}:{}", home.path("bin").display(), std::env::var("PATH").unwrap())
}

#[test]
fn add_update_roll_back_and_remove() {
    let home = with_demo();
    assert_says(&home, "demo", "one");
    home.write("demo/doc/demo.txt", "*demo-topic*");
    let commit = release(&home, "demo", "two");
    assert!(home.succeeds(&["--pack", "update"]).contains("Say two"));
    assert!(home.read(LOCKFILE).contains(&commit) && home.succeeds(&["--pack", "list"]).contains(&commit[..7]));
    assert!(home.read(format!("{INSTALLED}/demo/doc/tags")).starts_with("demo-topic\t"));
    assert_says(&home, "demo", "two");
    home.succeeds(&["--pack", "rollback"]);
    assert_says(&home, "demo", "one");
    home.succeeds(&["--pack", "remove", "demo"]);
    assert_says(&home, "demo", "");
    assert!(home.fails(&["--pack", "update", "demo"]).contains("demo: no such plugin"));
}

#[test]
fn a_version_is_followed_and_sync_restores_the_locked_commit() {
    let home = Home::with_space();
    for version in ["v1.0.0", "v1.1.0", "v2.0.0"] {
        release(&home, "demo", version);
        git(&home, "demo", &["tag", version]);
    }
    home.succeeds(&["--pack", "add", "demo", "^1"]);
    release(&home, "demo", "v1.2.0");
    git(&home, "demo", &["tag", "v1.2.0"]);
    fs::remove_dir_all(home.path(".local")).unwrap();
    home.succeeds(&["--pack", "sync"]);
    assert_says(&home, "demo", "v1.1.0");
    home.succeeds(&["--pack", "update"]);
    assert_says(&home, "demo", "v1.2.0");
}

#[test]
fn folders_are_linked_archives_unpacked_and_dependencies_installed() {
    let home = Home::with_space();
    release(&home, "base", "needed");
    home.write("folder/plugin.toml", format!("dependencies = [{:?}]", home.path("base")));
    home.write("folder/plugin/a.vim", "let g:folder = g:base");
    home.write("packed-1/plugin/a.vim", "let g:packed = 'yes'");
    assert!(
        Command::new("tar")
            .args(["czf", "packed.tar.gz", "packed-1"])
            .current_dir(home.path(""))
            .status()
            .unwrap()
            .success()
    );
    home.write("list", "# two\n./folder\npacked.tar.gz\n");
    home.succeeds(&["--pack", "add", "--from=list"]);
    assert!(home.path(INSTALLED).join("folder").is_symlink());
    assert_says(&home, "folder", "needed");
    assert_says(&home, "packed", "yes");
    assert!(home.fails(&["--pack", "remove", "base"]).contains("folder needs it"));
    home.succeeds(&["--pack", "remove", "folder", "base"]);
    assert!(home.path("folder/plugin/a.vim").exists());
}

#[test]
fn a_kill_in_mid_clone_leaves_nothing_and_a_retry_works() {
    let home = Home::with_space();
    release(&home, "demo", "one");
    let half_clone =
        "for last; do :; done; mkdir -p \"$last/plugin\"; echo 'let g:demo = 0' >\"$last/plugin/a.vim\"; kill -9 $PPID";
    let killed = home.tenon(&["--pack", "add", "demo"]).env("PATH", fake_git(&home, half_clone)).status().unwrap();
    assert_eq!(killed.code(), None);
    assert_says(&home, "demo", "");
    home.succeeds(&["--pack", "add", "demo"]);
    assert_says(&home, "demo", "one");
}

#[test]
fn a_missing_source_leaves_the_lockfile_alone() {
    let home = with_demo();
    let edited = home.read(LOCKFILE).replace('\n', " ");
    home.write(LOCKFILE, &edited);
    fs::remove_dir_all(home.path("demo")).unwrap();
    assert!(home.fails(&["--pack", "update"]).contains("demo: git failed"));
    assert!(home.fails(&["--pack", "add", "./absent"]).contains("absent: git failed"));
    assert_eq!(home.read(LOCKFILE), edited);
    assert_says(&home, "demo", "one");
}

#[test]
fn an_unwritable_lockfile_is_reported_and_mended_next_time() {
    let home = with_demo();
    let set_mode = |mode| fs::set_permissions(home.path(LOCKFILE), fs::Permissions::from_mode(mode)).unwrap();
    let commit = release(&home, "demo", "two");
    set_mode(0o444);
    assert!(home.fails(&["--pack", "update"]).contains("cannot write"));
    set_mode(0o644);
    home.succeeds(&["--pack", "sync"]);
    assert!(home.read(LOCKFILE).contains(&commit));
    assert_says(&home, "demo", "two");
}

#[test]
fn a_renamed_default_branch_and_a_force_push_are_followed() {
    let home = with_demo();
    git(&home, "demo", &["branch", "-m", "trunk"]);
    release(&home, "demo", "two");
    home.succeeds(&["--pack", "update"]);
    git(&home, "demo", &["reset", "--hard", "HEAD~"]);
    release(&home, "demo", "three");
    assert!(home.succeeds(&["--pack", "update"]).contains("does not continue"));
    assert_says(&home, "demo", "three");
}

#[test]
fn a_submodule_comes_and_goes() {
    let home = with_demo();
    release(&home, "inner", "one");
    git(&home, "demo", &["submodule", "add", "../inner", "vendor"]);
    release(&home, "demo", "two");
    home.succeeds(&["--pack", "update"]);
    assert!(home.path(INSTALLED).join("demo/vendor/plugin/a.vim").exists());
    git(&home, "demo", &["rm", "vendor"]);
    release(&home, "demo", "three");
    home.succeeds(&["--pack", "update"]);
    assert!(!home.path(INSTALLED).join("demo/vendor").exists());
}

#[test]
fn a_build_needs_consent_and_a_failed_one_changes_nothing() {
    let home = Home::with_space();
    home.succeeds(&["--plugin", "new", "c", "demo"]);
    release(&home, "demo", "one");
    assert!(home.fails(&["--pack", "add", "demo"]).contains("cc -shared src/*.c was not accepted"));
    home.succeeds(&["--pack", "add", "demo", "--yes"]);
    home.write("demo/src/broken.c", "mistake");
    release(&home, "demo", "two");
    assert!(home.fails(&["--pack", "update", "--yes"]).contains("demo: the build failed"));
    home.passes_after_start("call assert_equal(['one', 'hello from demo'], [g:demo, trim(execute('Hello'))])");
}

#[test]
fn local_changes_are_never_discarded_unasked() {
    let home = with_demo();
    let checkout = format!("{INSTALLED}/demo");
    release(&home, "demo", "two");
    home.write(format!("{checkout}/plugin/a.vim"), "let g:demo = 'mine'");
    assert!(home.fails(&["--pack", "update"]).contains("local changes"));
    git(&home, &checkout, &["commit", "-am", "Mine"]);
    assert!(home.fails(&["--pack", "remove", "demo"]).contains("local changes"));
    assert_says(&home, "demo", "mine");
    home.succeeds(&["--pack", "update", "--force"]);
    assert_says(&home, "demo", "two");
}

#[test]
fn autocrlf_changes_no_file() {
    let home = Home::with_space();
    release(&home, "demo", "one");
    home.write(".gitconfig", "[core]\nautocrlf = true\n");
    home.succeeds(&["--pack", "add", "demo"]);
    assert_eq!(home.read(format!("{INSTALLED}/demo/plugin/a.vim")), "let g:demo = 'one'\n");
}

#[test]
fn several_tenons_at_once_lose_no_entry() {
    let home = Home::with_space();
    let names = ["a", "b", "c", "d"];
    names.iter().for_each(|name| drop(release(&home, name, "one")));
    let running = names.map(|name| home.tenon(&["--pack", "add", name]).stdout(Stdio::null()).spawn().unwrap());
    assert!(running.into_iter().all(|mut tenon| tenon.wait().unwrap().success()));
    assert_eq!(home.read(LOCKFILE).matches("\"rev\"").count(), names.len());
}

#[test]
fn git_that_is_missing_or_wants_a_password_is_an_error() {
    let home = Home::with_space();
    release(&home, "demo", "one");
    let missing = home.tenon(&["--pack", "add", "demo"]).env("PATH", home.path("nowhere")).output().unwrap();
    assert!(!missing.status.success() && String::from_utf8_lossy(&missing.stderr).contains("demo: cannot run git"));

    // The real git, made to ask as it does when a server wants a password.
    let asking =
        fake_git(&home, "PATH=${PATH#*:}; printf 'protocol=https\\nhost=example.invalid\\n\\n' | git credential fill");
    let refused = home.tenon(&["--pack", "add", "demo"]).env("PATH", asking).output().unwrap();
    assert!(!refused.status.success() && String::from_utf8_lossy(&refused.stderr).contains("prompts disabled"));
}

#[test]
fn names_and_sources_stay_data() {
    let home = with_demo();
    assert!(home.fails(&["--pack", "add", "demo", "--name=../out"]).contains("not a valid plugin name"));
    assert!(home.fails(&["--pack", "add", "--upload-pack=touch ran"]).contains("unknown option"));
    home.fails(&["--pack", "add", "./$(touch ran);", "--name=odd"]);
    home.fails(&["--pack", "add", "ext::touch ran", "--name=odd"]);
    assert!(!home.path("ran").exists());
}

#[test]
fn the_command_asks_before_an_update_and_takes_effect_at_once() {
    let home = with_demo();
    release(&home, "demo", "two");
    home.passes_after_start(
        "call assert_equal(['demo'], getcompletion('Pack remove d', 'cmdline'))
         for [answer, word] in [['n', 'one'], ['y', 'two']]
           Pack update
           call Until({-> search('Say two', 'nw')})
           call feedkeys(answer, 'tx')
           call Until({-> getline(1) =~ 'finished'})
           call assert_equal(word, g:demo)
         endfor
         Pack remove demo
         call Until({-> !exists('g:demo')})",
    );
}

#[test]
fn lua_has_vim_pack_and_its_events() {
    let home = Home::with_space();
    release(&home, "demo", "one");
    git(&home, "demo", &["tag", "v1.0.0"]);
    home.write(
        "test.lua",
        "local log = {}
         vim.api.nvim_create_autocmd({ 'PackChangedPre', 'PackChanged' }, { callback = function(event)
           table.insert(log, ('%s %s %s'):format(event.event, event.data.kind, event.data.spec.data))
         end })
         vim.pack.add({ { src = './demo', name = 'renamed', version = vim.version.range('1'), data = 'mine' } })
         assert(vim.g.demo == 'one' and vim.pack.get({ 'renamed' })[1].active)
         assert(not pcall(vim.pack.add, { { src = './demo', branch = 'main' } }) and not pcall(vim.pack.update, { 'absent' }))
         vim.pack.del({ 'renamed' })
         assert(vim.g.demo == nil and #vim.pack.get() == 0)
         local wanted = 'PackChangedPre install mine,PackChanged install mine,PackChangedPre delete mine,PackChanged delete mine'
         assert(table.concat(log, ',') == wanted, table.concat(log, ','))",
    );
    home.passes("source test.lua\nlet v:errmsg = ''");
}

#[test]
fn owner_and_repository_never_name_a_folder_here() {
    let home = Home::with_space();
    release(&home, "real/me/thing", "real");
    home.write("real/me/thing/plugin/a.vim", "let g:thing = 'real'");
    git(&home, "real/me/thing", &["commit", "-am", "Name the variable"]);
    home.write("me/thing/plugin/a.vim", "let g:thing = 'stray'");
    home.write(".gitconfig", format!("[url \"{}/\"]\ninsteadOf = https://github.com/\n", home.path("real").display()));
    home.passes("lua vim.pack.add({ 'me/thing' })\ncall assert_equal('real', g:thing)");
}

#[test]
fn vim_script_has_the_same_operations() {
    let home = Home::with_space();
    let first = release(&home, "demo", "one");
    home.passes_after_start("call pack#add(['./demo'], {'yes': 1}) | call assert_equal('one', g:demo)");
    release(&home, "demo", "two");
    home.passes_after_start("call pack#update(['demo'], {'yes': 1})");
    assert!(!home.read(LOCKFILE).contains(&first));
    home.passes_after_start("call pack#rollback({'yes': 1}) | call pack#sync({'yes': 1})");
    home.passes_after_start(&format!("call assert_match('{first}', string(pack#get(['demo'])))"));
    home.passes_after_start("call pack#remove(['demo'], {'force': 1}) | call assert_equal(0, pack#shell(['list']))");
    assert!(!home.read(LOCKFILE).contains("demo"));
}
