//! From an author's `--plugin package` to a user with no compiler.

use super::pack::{INSTALLED, release};
use super::support::Home;
use std::fs;

const GREETS: &str = "call assert_equal('hello from demo', trim(execute('Hello')))";

/// With the name of its library.
fn packaged() -> (Home, String) {
    let home = Home::with_space();
    home.succeeds(&["--plugin", "new", "c", "demo"]);
    home.succeeds(&["--plugin", "package", "demo"]);
    release(&home, "demo", "one");
    (home, format!("prebuilt/{}/demo.so", tenon_native::target()))
}

/// What `--pack` says, if it fails.
fn without_compiler(home: &Home, words: &[&str]) -> Result<(), String> {
    let output = home
        .tenon(&[&["--pack"], words].concat())
        .env("CC", "no-such-cc")
        .stdin(std::process::Stdio::null())
        .output()
        .unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
}

#[test]
fn a_fitting_library_needs_consent_and_no_compiler() {
    let (home, library) = packaged();
    assert!(home.read("demo/.github/workflows/release.yml").contains("demo.so"));
    assert!(without_compiler(&home, &["add", "demo"]).unwrap_err().contains(&format!("native library {library}")));
    without_compiler(&home, &["add", "demo", "--yes", "--name=renamed"]).unwrap();
    home.passes_after_start(&format!("{GREETS}\nPluginReload renamed\n{GREETS}"));
}

#[test]
fn one_that_does_not_fit_is_built_or_named() {
    let (home, library) = packaged();
    home.write(format!("demo/{library}"), "for another system");
    release(&home, "demo", "two");
    let said = without_compiler(&home, &["add", "demo", "--yes"]).unwrap_err();
    assert!(said.contains("cannot run no-such-cc") && said.contains("does not fit"), "{said}");
    home.succeeds(&["--pack", "add", "demo", "--yes"]);
    home.passes_after_start(GREETS);

    home.succeeds(&["--plugin", "package", "demo"]);
    release(&home, "demo", "three");
    without_compiler(&home, &["update", "--yes"]).unwrap();
    assert!(!home.path(INSTALLED).join("demo/plugin/demo.so").exists());
}

#[test]
fn a_plugin_for_other_machines_says_so() {
    let (home, library) = packaged();
    fs::remove_dir_all(home.path("demo/src")).unwrap();
    fs::rename(home.path("demo").join(library).parent().unwrap(), home.path("demo/prebuilt/other-machine")).unwrap();
    release(&home, "demo", "two");
    assert!(without_compiler(&home, &["add", "demo", "--yes"]).unwrap_err().contains("no library in prebuilt/"));
}

#[test]
fn a_clone_has_its_sdk_and_each_subcommand_has_help() {
    let home = Home::with_space();
    home.succeeds(&["--plugin", "new", "rust", "demo"]);
    release(&home, "demo", "one");
    assert!(super::pack::git(&home, "demo", &["ls-files"]).contains(".tenon/rust/Cargo.toml"));
    for (flag, verbs) in
        [("--plugin", "new build check test package"), ("--pack", "add update remove list sync rollback")]
    {
        for verb in verbs.split(' ') {
            assert!(home.succeeds(&[flag, verb, "--help"]).starts_with(&format!("tenon {flag} {verb}")));
        }
    }
    assert!(home.fails(&["--plugin", "build", "--fast", "demo"]).contains("unknown option --fast"));
}
