//! Runs each script of a plugin's `test/` folder in a headless editor that has only that plugin.
//! Then it reloads and unloads the plugin in one more.

use super::Outcome;
use crate::paths;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, io};
use tenon_editor::Editor;

/// The paths travel in the environment, so that none is parsed as a command.
const LOAD: &str = "call plugin_load($TENON_PLUGIN)";
const STEPS: [&str; 3] = [
    "execute 'source' fnameescape($TENON_TEST)",
    "call writefile(v:errors + split(v:errmsg, '\\n'), $TENON_REPORT)",
    "qall!",
];

const LEFTOVERS: &str = include_str!("leftovers.vim");

pub fn test(ed: &Editor, folder: &Path, in_process: bool) -> Outcome {
    let setting = if in_process { "let g:plugin_isolated = []" } else { "let g:plugin_isolated = ['*']" };
    let scripts = paths::scripts_in(ed, folder, "test/*");
    if scripts.is_empty() {
        return Err(format!("{} has no test/*.vim or test/*.lua", folder.display()));
    }
    let mut failed = 0;
    for script in &scripts {
        let failures = failures(folder, &[setting, LOAD], script)
            .map_err(|cause| format!("cannot run {}: {cause}", script.display()))?;
        println!(
            "{} {}",
            if failures.is_empty() { "ok    " } else { "FAILED" },
            script.strip_prefix(folder).unwrap_or(script).display()
        );
        failures.lines().for_each(|line| println!("    {line}"));
        failed += usize::from(!failures.is_empty());
    }
    // A plugin may mean to leave something, such as a file, so this fails no test.
    let leftovers = leftovers(folder, setting).map_err(|cause| format!("cannot try a reload: {cause}"))?;
    println!("{} reload and unload", if leftovers.is_empty() { "ok    " } else { "NOTE  " });
    leftovers.lines().for_each(|line| println!("    {line}"));
    if failed > 0 { Err(format!("{failed} of {} tests failed", scripts.len())) } else { Ok(()) }
}

fn leftovers(folder: &Path, setting: &str) -> io::Result<String> {
    let script = tempfile::Builder::new().suffix(".vim").tempfile()?;
    fs::write(&script, LEFTOVERS)?;
    failures(folder, &[setting], script.path())
}

/// A test fails by an `assert_` function, by any error, or by ending the editor. The log follows a failure.
fn failures(folder: &Path, first_steps: &[&str], script: &Path) -> io::Result<String> {
    let (scratch, state) = (tempfile::tempdir()?, tempfile::tempdir()?);
    let report = scratch.path().join(".report");
    let mut editor = Command::new(env::current_exe()?);
    editor
        .args(["--headless", "-u", "NONE", "-i", "NONE", "-n"])
        .args(first_steps.iter().chain(&STEPS).flat_map(|step| ["-c", step]));
    editor.envs([("TENON_PLUGIN", folder), ("TENON_TEST", script), ("TENON_REPORT", &report)]);
    editor.env("XDG_STATE_HOME", state.path());
    let output = editor.current_dir(&scratch).stdin(Stdio::null()).output()?;
    let unfinished =
        |_| format!("the editor ended early ({})\n{}", output.status, String::from_utf8_lossy(&output.stderr));
    let failures = fs::read_to_string(report).unwrap_or_else(unfinished);
    let printed = fs::read_to_string(state.path().join("tenon/plugins.log")).ok().filter(|_| !failures.is_empty());
    Ok(failures + &printed.unwrap_or_default())
}
