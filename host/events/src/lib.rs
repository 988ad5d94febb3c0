//! The event loop, and the one layer of timers, streams and processes under every scripting interface.
//!
//! All callbacks run on the editor's thread, inside [`Editor::wait`], as the code that registered them. A callback may
//! wait in turn. With nothing due the thread sleeps in `poll`, so an idle editor uses no CPU.

mod lookout;
mod poster;
pub mod process;
pub mod pty;
pub mod socket;
mod source;
pub mod stream;
pub mod timer;
mod turn;

pub use poster::{Poster, poster};
pub use source::{Source, cancel, hold, is_active, run_for};
pub use turn::{expect_reply, note_quiet_callback, turn};

use std::rc::Rc;
use tenon_editor::Editor;

pub fn install(ed: &mut Editor) {
    ed.services.events = Some(Rc::new(turn::Loop));
}
