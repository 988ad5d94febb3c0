//! A scratch home to run the editor in.

mod session;

pub use session::Session;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// Generous, so that a busy machine fails no test. Nothing waits this long when it works.
const PATIENCE: Duration = Duration::from_secs(60);

/// Polls until `done`, and says whether that came to be.
pub fn eventually(mut done: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !done() {
        if start.elapsed() > PATIENCE {
            return false;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    true
}

/// `$HOME` and the current folder of the editors that it starts.
pub struct Home(TempDir);

impl Home {
    pub fn new() -> Home {
        Home(TempDir::new().unwrap())
    }

    pub fn with_space() -> Home {
        Home(TempDir::with_prefix("a home").unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// Makes the folders too, and saves by rename as editors do.
    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let (path, staged) = (self.path(name), self.path(".staged"));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&staged, content).unwrap();
        fs::rename(staged, path).unwrap();
    }

    pub fn bytes(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_default()
    }

    /// Empty when there is no such file.
    pub fn read(&self, name: impl AsRef<Path>) -> String {
        String::from_utf8_lossy(&self.bytes(name)).into()
    }

    /// The editor, with nothing of the real user's configuration.
    pub fn tenon(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tenon"));
        for variable in [
            "VIMRUNTIME",
            "XDG_CONFIG_HOME",
            "XDG_DATA_HOME",
            "XDG_STATE_HOME",
            "COLORTERM",
            "DISPLAY",
            "WAYLAND_DISPLAY",
        ] {
            command.env_remove(variable);
        }
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env("HOME", self.0.path())
            .env("VIM", self.0.path())
            .env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
        command.envs([("TERM", "xterm-256color"), ("SHELL", "/bin/sh"), ("LANG", "C.UTF-8"), ("TZ", "UTC")]);
        command
    }

    /// `editor` under a limit of the shell's `ulimit`.
    pub fn limited(&self, editor: Command, limit: &str) -> Command {
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &format!("ulimit {limit} && exec \"$@\""), "sh"])
            .arg(editor.get_program())
            .args(editor.get_args());
        for (name, value) in editor.get_envs() {
            if let Some(value) = value {
                shell.env(name, value)
            } else {
                shell.env_remove(name)
            };
        }
        shell.current_dir(self.0.path());
        shell
    }

    /// Runs the editor to its end.
    pub fn run(&self, arguments: &[&str]) -> Output {
        self.tenon(arguments).stdin(Stdio::null()).output().unwrap()
    }

    /// Sources a script under `-u NONE`, and returns the messages that it gave.
    pub fn script(&self, script: &str) -> String {
        self.write(".script.vim", script);
        let output = self.run(&[
            "--headless",
            "-u",
            "NONE",
            "-i",
            "NONE",
            "-n",
            "--cmd",
            "set shortmess+=F",
            "-S",
            ".script.vim",
            "-c",
            "qall!",
        ]);
        let messages = String::from_utf8_lossy(&output.stderr).trim().to_owned();
        assert!(output.status.success(), "{}: {messages}", output.status);
        messages
    }

    /// Starts the editor in a pseudo-terminal of 24 rows and 80 columns.
    pub fn terminal(&self, arguments: &[&str]) -> Session {
        Session::start(self.tenon(arguments))
    }
}
