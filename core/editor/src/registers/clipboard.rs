//! The system clipboard, through whichever program the desktop has, and through the terminal.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::Editor;

const MACOS: &str = "__CF_USER_TEXT_ENCODING";

/// The variable that says a program applies, and how it copies to and pastes from `+` and from `*`.
const PROGRAMS: [(&str, [[&str; 2]; 2]); 4] = [
    (
        "WAYLAND_DISPLAY",
        [["wl-copy", "wl-paste --no-newline"], ["wl-copy --primary", "wl-paste --no-newline --primary"]],
    ),
    ("DISPLAY", [["xclip -selection clipboard", "xclip -o -selection clipboard"], ["xclip", "xclip -o"]]),
    ("DISPLAY", [["xsel -ib", "xsel -ob"], ["xsel -i", "xsel -o"]]),
    (MACOS, [["pbcopy", "pbpaste"], ["pbcopy", "pbpaste"]]),
];

pub fn variable_of(method: &[u8]) -> Option<&'static str> {
    match method {
        b"wayland" => Some("WAYLAND_DISPLAY"),
        b"x11" => Some("DISPLAY"),
        _ => None,
    }
}

pub fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some()
}

/// In the order of 'clipmethod', which may also rule Wayland or X out.
fn commands(ed: &Editor, register: char, pasting: bool) -> impl Iterator<Item = Command> + use<> {
    let methods = crate::options::split_list(&ed.string(crate::opt::clipmethod));
    let present =
        methods.into_iter().filter_map(|method| variable_of(&method)).chain([MACOS]).filter(|name| is_set(name));
    present.flat_map(|variable| PROGRAMS.into_iter().filter(move |(own, _)| *own == variable)).map(move |(_, lines)| {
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
    if commands(ed, register, false).find_map(feed).is_none() {
        ed.services.frontend.iter().for_each(|frontend| frontend.copy(text));
    }
}

pub fn paste(ed: &Editor, register: char) -> Option<Vec<u8>> {
    commands(ed, register, true)
        .find_map(|mut command| command.output().ok().filter(|output| output.status.success()))
        .map(|output| output.stdout)
}

pub fn has_program(ed: &Editor) -> bool {
    let folders = Vec::from_iter(std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()));
    commands(ed, '+', true).any(|command| folders.iter().any(|folder| folder.join(command.get_program()).is_file()))
}
