//! The log of what plugins print, which would otherwise land on the editor's screen.

use crate::lock;
use std::fs::{self, File};
use std::io::{self, IsTerminal, PipeReader, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;
use std::sync::{Mutex, Once};
use tenon_editor::files::safe_write::make_private_folder;
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value};

/// Beyond this the log starts anew, and what it held is kept as `.old`.
const MAX_BYTES: u64 = 1 << 20;
const ESC: u8 = 0x1B;

pub const ROWS: &[Builtin] =
    &[Builtin::new(0..=1, plugin_log, "plugin_log([{text}]): adds a line to the plugins' log; gives its file.")
        .types("(string): string")
        .restricted()];

pub fn path() -> PathBuf {
    crate::state_folder().join("plugins.log")
}

fn plugin_log(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    if !args.is_empty() {
        let name = ed.services.loader.as_ref().and_then(|loader| loader.name_of(ed, ed.context.owner));
        append(&[name.map_or(String::new(), |name| name + ": ").as_bytes(), &args.string(0)?, b"\n"].concat());
    }
    Ok(Str::from(path()).into())
}

/// A log that cannot be written must stop nothing.
fn append(bytes: &[u8]) {
    static WRITING: Mutex<()> = Mutex::new(());
    let (_turn, path) = (lock(&WRITING), path());
    if path.metadata().is_ok_and(|log| log.len() > MAX_BYTES) {
        fs::rename(&path, path.with_added_extension("old")).ok();
    }
    let opened = make_private_folder(&crate::state_folder())
        .and_then(|()| File::options().append(true).create(true).mode(0o600).open(path));
    opened.and_then(|mut log| log.write_all(bytes)).ok();
}

/// Tells the strings that a script sends to the terminal, for its clipboard or an image, from text.
#[derive(Default)]
struct Sorter {
    /// The byte after the Esc that has opened one.
    inside: Option<u8>,
    /// Whether the last byte was an Esc that has yet to be placed.
    after_escape: bool,
}

impl Sorter {
    /// The text, and the control strings.
    fn sort(&mut self, bytes: &[u8]) -> [Vec<u8>; 2] {
        let mut sorted = [Vec::new(), Vec::new()];
        for &byte in bytes {
            let after_escape = std::mem::take(&mut self.after_escape);
            if byte == ESC && !after_escape {
                self.after_escape = true;
                continue;
            }
            if after_escape && self.inside.is_none() && matches!(byte, b']' | b'P' | b'_') {
                self.inside = Some(byte);
            }
            sorted[usize::from(self.inside.is_some())].extend(after_escape.then_some(ESC).into_iter().chain([byte]));
            self.inside
                .take_if(|opener| after_escape && byte == b'\\' || *opener == b']' && byte == 0x07 || byte == b'\n');
        }
        sorted
    }
}

/// Logs what comes through a pipe, each line after `label`. Control strings go to `terminal`, if there is one.
pub fn follow(mut pipe: PipeReader, label: String, mut terminal: Option<File>) -> io::Result<()> {
    let run = move || {
        let (mut block, mut sorter, mut is_at_line_start) = ([0; 16 * 1024], Sorter::default(), true);
        loop {
            let [text, controls] = match pipe.read(&mut block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Ok(0) | Err(_) => return,
                Ok(length) => sorter.sort(&block[..length]),
            };
            terminal.iter_mut().for_each(|terminal| _ = terminal.write_all(&controls));
            let mut labelled = Vec::new();
            for line in text.split_inclusive(|&byte| byte == b'\n') {
                labelled.extend(if is_at_line_start { label.as_bytes() } else { b"" });
                labelled.extend(line);
                is_at_line_start = line.ends_with(b"\n");
            }
            if !labelled.is_empty() {
                append(&labelled);
            }
        }
    };
    std::thread::Builder::new().name("plugin log".into()).spawn(run).map(drop)
}

/// C holds back what it prints to a pipe until that is a page.
pub fn flush_c_output_by_lines() {
    unsafe extern "C" {
        #[cfg_attr(target_vendor = "apple", link_name = "__stdoutp")]
        static stdout: *mut libc::FILE;
    }
    // SAFETY: the stream is C's own, which is left to find its buffer.
    unsafe { libc::setvbuf(stdout, std::ptr::null_mut(), libc::_IOLBF, 0) };
}

/// From now on the standard streams lead to the log, where they led to the screen. The front end has its own way there.
pub fn divert_standard_streams() {
    static DONE: Once = Once::new();
    let divert = || -> io::Result<()> {
        let ((printed, pipe), terminal) = (io::pipe()?, io::stdout().as_fd().try_clone_to_owned()?);
        follow(printed, String::new(), Some(terminal.into()))?;
        let streams = [(libc::STDOUT_FILENO, true), (libc::STDERR_FILENO, io::stderr().is_terminal())];
        for (stream, _) in streams.into_iter().filter(|(_, is_screen)| *is_screen) {
            // SAFETY: both descriptors are open.
            unsafe { libc::dup2(pipe.as_raw_fd(), stream) };
        }
        flush_c_output_by_lines();
        Ok(())
    };
    if io::stdout().is_terminal() {
        DONE.call_once(|| _ = divert());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_strings_are_told_from_text_and_colours() {
        let mut sorter = Sorter::default();
        assert_eq!(sorter.sort(b"a\x1b[31mb\x1b]52;c;"), [&b"a\x1b[31mb"[..], b"\x1b]52;c;"]);
        assert_eq!(
            sorter.sort(b"eA==\x07c\x1bPtmux;\x1b\x1b\\\x1b\\d"),
            [&b"cd"[..], b"eA==\x07\x1bPtmux;\x1b\x1b\\\x1b\\"]
        );
    }
}
