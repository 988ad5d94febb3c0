//! Vim's jobs and channels, which are objects.

mod channel;
mod channels;
mod feed;
mod framing;
mod job;

pub use job::start_in_terminal;

pub const TABLES: [&[tenon_editor::Builtin]; 2] = [channels::ROWS, job::ROWS];
