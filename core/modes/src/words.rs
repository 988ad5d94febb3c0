//! Counting the words, characters and bytes of the buffer.

use tenon_editor::Dict;

use crate::operator::region::region_between;
use crate::prelude::*;

#[derive(Clone, Copy, Default)]
struct Counts {
    bytes: usize,
    chars: usize,
    words: usize,
}

impl Counts {
    /// With `line_break` more bytes and characters after the text.
    fn add(self, text: &[u8], line_break: usize) -> Counts {
        Counts {
            bytes: self.bytes + text.len() + line_break,
            chars: self.chars + if text.is_ascii() { text.len() } else { chars::clusters(text).count() } + line_break,
            words: self.words + text.split(|&byte| byte.is_ascii_whitespace()).filter(|word| !word.is_empty()).count(),
        }
    }

    fn store(self, dict: &Dict, prefix: &str) {
        for (name, count) in [("bytes", self.bytes), ("chars", self.chars), ("words", self.words)] {
            dict.insert(format!("{prefix}{name}"), count);
        }
    }
}

/// `wordcount()`
pub fn word_count(ed: &Editor) -> Dict {
    let (dict, text, cursor) = (Dict::default(), ed.buf().text(), ed.cursor());
    let line_break = if text.is_empty() { 0 } else { 1 + usize::from(ed.string(opt::fileformat) == "dos") };
    let whole_lines = |lines| text.lines(lines).fold(Counts::default(), |counts, line| counts.add(&line, line_break));
    whole_lines(1..ed.line_count() + 1).store(&dict, "");
    let Some(visual) = ed.visual else {
        let line = ed.cursor_line();
        whole_lines(1..cursor.line)
            .add(&line[..next_col(&line, cursor.col)], usize::from(line.is_empty()) * line_break)
            .store(&dict, "cursor_");
        return dict;
    };
    let region = region_between(
        ed,
        (visual.anchor, cursor),
        visual.kind,
        ed.selection_is("exclusive"),
        ed.wanted_column() == Pos::MAX_COL,
    );
    let selected = region.lines().fold(Counts::default(), |counts, line| {
        let ends_inside = region.kind == Kind::Block
            || region.kind == Kind::Chars && line == region.end.line && region.end.col < ed.line(line).len();
        counts.add(&ed.line(line)[region.bytes_in(ed, line)], if ends_inside { 0 } else { line_break })
    });
    selected.store(&dict, "visual_");
    dict
}
