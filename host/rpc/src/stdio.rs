//! Channel 1: the editor's own standard input and output.

use crate::Channel;
use std::cell::Cell;
use std::io;
use std::os::fd::AsFd;
use std::rc::Rc;
use tenon_editor::{Editor, Error, Func, Result, Str};
use tenon_events::stream;

thread_local! {
    /// For the front end, which is told of messages without the editor at hand.
    pub static PRINTS_BY_CALLBACK: Cell<bool> = const { Cell::new(false) };
}

#[derive(Default)]
pub struct Stdio {
    pub is_open: bool,
    on_print: Option<Func>,
}

/// Sends `on_print` the messages that would go to standard error.
pub fn print_by(ed: &mut Editor, on_print: Option<Func>) {
    PRINTS_BY_CALLBACK.set(on_print.is_some());
    ed.state::<Stdio>().on_print = on_print;
}

pub fn print(ed: &mut Editor, text: Str) -> Result<()> {
    ed.state::<Stdio>().on_print.clone().map_or(Ok(()), |on_print| on_print.call(ed, &[text.into()]).map(drop))
}

/// For RPC the streams are moved aside, so that no child and no `io.write()` can spoil the conversation.
pub fn open(ed: &mut Editor, speaks_rpc: bool) -> io::Result<Rc<Channel>> {
    let ends = [io::stdout().as_fd().try_clone_to_owned()?, io::stdin().as_fd().try_clone_to_owned()?];
    if speaks_rpc {
        let nothing = std::fs::File::open("/dev/null")?;
        // SAFETY: plain system calls on descriptors that are open.
        unsafe {
            libc::dup2(std::os::fd::AsRawFd::as_raw_fd(&nothing), libc::STDIN_FILENO);
            libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO);
        }
    }
    ed.state::<Stdio>().is_open = true;
    Ok(ed.as_user(|ed| {
        let channel = Channel::new(ed, "stdio", speaks_rpc);
        channel.streams.iter().zip(ends).for_each(|(place, fd)| place.set(Some(stream::open(ed, fd))));
        if speaks_rpc {
            channel.converse(ed);
        }
        channel
    }))
}

/// The program that embeds the editor has gone. `v:dying` tells recovery to keep what is unsaved.
pub(crate) fn end_editor(ed: &mut Editor) -> Error {
    if ed.buffers().any(|buffer| buffer.is_modified()) {
        ed.set_vvar("dying", 1);
    }
    ed.exit(0)
}
