//! Text: byte strings, lines, edits, undo and encodings.
//!
//! This crate knows no editor, terminal or script. Text comes in two forms:
//! - *file form*: LF separates lines, and NUL is itself. Edits and blocks use it.
//! - *line form*: one line, in which LF stands for NUL, as scripts see it. [`Text::line`] returns it.

pub mod cells;
pub mod chars;
mod edit;
pub mod encoding;
pub mod fuzzy;
mod leaves;
mod pos;
mod string;
mod tabs;
mod text;
pub mod undo;

pub use edit::{Change, Edit, Shape, push_line};
pub use leaves::Outline;
pub use pos::Pos;
pub use string::Str;
pub use tabs::{Stops, TabStops};
pub use text::{Difference, Snapshot, Text, TextBuilder, Version};
