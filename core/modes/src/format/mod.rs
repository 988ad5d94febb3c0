//! Opening, wrapping, joining and formatting lines.

pub mod comments;
mod join;
mod open;
mod paragraphs;
mod wrap;

pub use join::{JOIN_TICKS, join};
pub use open::{Opened, Opening, open_line};
pub use paragraphs::{format_lines, format_lines_in_place, reflow_after_typing, reflow_at_cursor, reflow_from_cursor};
pub use wrap::{text_width, wrap_while_typing};

use self::comments::Comments;
use crate::prelude::*;

/// The comments of 'comments'; none at all unless `wanted`.
pub fn comments_if(ed: &Editor, wanted: bool) -> Comments {
    if wanted { Comments::parse(&ed.string(opt::comments)) } else { Comments::default() }
}

/// Lets 'formatexpr' format `count` lines from `first`, and tells whether it did.
pub fn by_expression(ed: &mut Editor, first: usize, count: usize, typed: Option<char>) -> Result<bool> {
    if ed.string(opt::formatexpr).is_empty() {
        return Ok(false);
    }
    ed.set_vvar("lnum", first);
    ed.set_vvar("count", count);
    ed.set_vvar("char", typed.map(String::from).unwrap_or_default());
    let declined = ed.eval_option(opt::formatexpr).and_then(|value| value.to_number());
    ed.set_vvar("char", "");
    Ok(declined? == 0)
}
