//! What the tests of plugins ask of a home.

pub use crate::support::Home;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::{env, fs};

const PRELUDE: &str = "function Until(done) abort
  for _ in range(6000)
    if a:done() | return | endif
    sleep 10m
  endfor
  call assert_report('still waiting in ' . expand('<stack>'))
endfunction
";
const REPORT: &str = "call writefile(v:errors, $HOME . '/report')";

pub fn project_file(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)).unwrap()
}

impl Home {
    #[track_caller]
    fn exits_with(&self, status: i32, arguments: &[&str]) -> String {
        let mut tenon = self.tenon(arguments);
        let real_home = PathBuf::from(env::var_os("HOME").unwrap_or_default());
        // Rust plugins are built offline and unoptimised, and share what they depend on.
        for (name, default) in [("CARGO_HOME", ".cargo"), ("RUSTUP_HOME", ".rustup")] {
            tenon.env(name, env::var_os(name).map_or(real_home.join(default), PathBuf::from));
        }
        tenon.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("plugins"));
        tenon.envs([("CARGO_NET_OFFLINE", "true"), ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0")]);
        let output = tenon.stdin(Stdio::null()).output().unwrap();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert_eq!(output.status.code(), Some(status), "{arguments:?}: {said}");
        said
    }

    /// Returns what it printed.
    #[track_caller]
    pub fn succeeds(&self, arguments: &[&str]) -> String {
        self.exits_with(0, arguments)
    }

    #[track_caller]
    pub fn fails(&self, arguments: &[&str]) -> String {
        self.exits_with(1, arguments)
    }

    /// Runs Vim script with no configuration. It may use `Until()`, and must raise no error and fail no assertion.
    #[track_caller]
    pub fn passes(&self, script: &str) {
        self.passes_with(&["-u", "NONE"], script);
    }

    /// With native plugins in the editor's process, and then isolated.
    #[track_caller]
    pub fn passes_both_ways(&self, script: &str) {
        self.passes(script);
        self.passes(&format!("let g:plugin_isolated = ['*']\n{script}"));
    }

    #[track_caller]
    pub fn passes_after_start(&self, script: &str) {
        self.passes_with(&[], script);
    }

    #[track_caller]
    fn passes_with(&self, options: &[&str], script: &str) {
        self.write("script.vim", format!("{PRELUDE}{script}\n"));
        self.write("report", "the editor ended early");
        let steps = ["--headless", "-i", "NONE", "-n", "-S", "script.vim", "-c", REPORT, "-c", "qall!"];
        let said = String::from_utf8_lossy(&self.run(&[options, &steps].concat()).stderr).into_owned();
        assert!(self.read("report").is_empty() && !said.contains("Error detected"), "{}\n{said}", self.read("report"));
    }
}
