//! The system clipboard, through whichever program the desktop has, and through the terminal.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::Editor;

/// The variable that says a program applies, and how it copies to and pastes from `+` and from `*`.
const PROGRAMS: [(&str, [[&str; 2]; 2]); 4] = [
    (
        "WAYLAND_DISPLAY",
        [["wl-copy", "wl-paste --no-newline"], ["wl-copy --primary", "wl-paste --no-newline --primary"]],
    ),
    ("DISPLAY", [["xclip -selection clipboard", "xclip -o -selection clipboard"], ["xclip", "xclip -o"]]),
    ("DISPLAY", [["xsel -ib", "xsel -ob"], ["xsel -i", "xsel -o"]]),
    ("__CF_USER_TEXT_ENCODING", [["pbcopy", "pbpaste"], ["pbcopy", "pbpaste"]]),
];

fn commands(register: char, pasting: bool) -> impl Iterator<Item = Command> {
    PROGRAMS.into_iter().filter(|(variable, _)| std::env::var_os(variable).is_some()).map(move |(_, lines)| {
        let mut words = lines[usize::from(register == '*')][usize::from(pasting)].split(' ');
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words).stderr(Stdio::null());
        command
    })
}

pub fn copy(ed: &Editor, register: char, text: &[u8]) {
    let feed = |mut command: Command| {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().ok()?;
        let written = child.stdin.take()?.write_all(text);
        child.wait().ok().filter(|status| status.success() && written.is_ok())
    };
    if commands(register, false).find_map(feed).is_none() {
        ed.services.frontend.iter().for_each(|frontend| frontend.copy(text));
    }
}

pub fn paste(register: char) -> Option<Vec<u8>> {
    commands(register, true)
        .find_map(|mut command| command.output().ok().filter(|output| output.status.success()))
        .map(|output| output.stdout)
}
