//! Formatting whole paragraphs: `gq`, `gw`, and the `a` of 'formatoptions'.

use super::comments::Comments;
use super::comments_if;
use super::join::join_without;
use super::wrap::{Wrap, list_indent, text_width, wrap};
use crate::indent;
use crate::motion::paragraph::Macros;
use crate::motion::{is_blank_line, trimmed_len};
use crate::prelude::*;

/// With no 'textwidth', the most that `gq` fills.
const DEFAULT_WIDTH: usize = 79;

struct Paragraphs {
    comments: Comments,
    macros: Macros,
}

impl Paragraphs {
    fn of(ed: &Editor) -> Paragraphs {
        Paragraphs { comments: comments_if(ed, ed.has_format("q")), macros: Macros::of(ed) }
    }

    fn is_text(&self, line: &[u8]) -> bool {
        let leader = self.comments.leader(line);
        let ends_comment = leader.is_some_and(|leader| self.comments.part(leader).has(b'e'));
        !ends_comment
            && !is_blank_line(&line[leader.map_or(0, |leader| leader.len)..])
            && !self.macros.starts_paragraph(line)
    }

    /// Whether `next` belongs to the paragraph of `line`.
    fn continues(&self, ed: &mut Editor, line: &[u8], next: &[u8]) -> Result<bool> {
        let is_open = !ed.has_format("w") || trimmed_len(line) < line.len();
        let both_text = self.is_text(line) && self.is_text(next) && self.comments.continues(line, next);
        Ok(is_open && both_text && list_indent(ed, next, self.comments.leader_len(next))?.is_none())
    }

    /// The bytes of `line` that formatting leaves alone, and so mark a place in the text.
    fn solid(&self, line: &[u8]) -> impl Iterator<Item = usize> {
        (self.comments.leader_len(line)..line.len()).filter(move |&col| !chars::is_blank(line[col]))
    }
}

/// Formats `count` lines from the cursor's, and leaves the cursor in the last.
pub fn format_lines(ed: &mut Editor, count: usize) -> Result<()> {
    let mode = std::mem::replace(&mut ed.mode, Mode::Insert);
    let result = fill(ed, count);
    ed.mode = mode;
    result
}

fn fill(ed: &mut Editor, mut left: usize) -> Result<()> {
    let paragraphs = Paragraphs::of(ed);
    let width = Some(text_width(ed))
        .filter(|&width| width > 0)
        .unwrap_or(DEFAULT_WIDTH.min(ed.win().rect.width.saturating_sub(1)));
    let first = ed.cursor().line;
    let mut line = first;
    loop {
        left -= 1;
        let mut text = ed.line(line);
        ed.place(Pos::new(line, 0));
        if paragraphs.is_text(&text) {
            let mut indent = list_indent(ed, &text, paragraphs.comments.leader_len(&text))?;
            let second = ed.line(line + 1);
            if ed.has_format("2") && left > 0 && paragraphs.continues(ed, &text, &second)? {
                let start = paragraphs.comments.leader_len(&second).max(indent_len(&second));
                indent = Some(indent::width_of(&second[..start], &ed.tab_stops()));
            }
            // After the first paragraph, each starts where the indent rules put it.
            let is_computed = line > first && (indent::is_computed(ed) || ed.flag(opt::lisp));
            let margin = if is_computed { indent::computed(ed, line)? } else { indent::of_line(ed, line) };
            indent::set(ed, line, margin)?;
            loop {
                let next = ed.line(ed.cursor().line + 1);
                let goes_on = left > 0 && paragraphs.continues(ed, &text, &next)?;
                if !goes_on || ed.cursor_line().len() > width.saturating_mul(3) {
                    let content = ed.cursor_line();
                    let last = chars::previous_cluster(&content, trimmed_len(&content));
                    ed.place_col(last);
                    wrap(ed, Wrap { width, keeps_comments: ed.has_format("q"), indent, floor: 0, pending: 1 })?;
                }
                if !goes_on {
                    break;
                }
                let leader = paragraphs.comments.leader_len(&next);
                if leader > 0 {
                    ed.splice(ed.cursor().line + 1, 0..leader, b"")?;
                }
                join_without(ed, 2, true, &Comments::default())?;
                (text, left) = (next, left - 1);
            }
        }
        line = ed.cursor().line + 1;
        if left == 0 || line > ed.line_count() {
            return Ok(());
        }
    }
}

/// Formats `count` lines from `first`, and keeps the cursor at the text that it is on.
pub fn format_lines_in_place(ed: &mut Editor, first: usize, count: usize) -> Result<()> {
    let (cursor, lines_before, paragraphs) = (ed.cursor(), ed.line_count(), Paragraphs::of(ed));
    let text = ed.cursor_line();
    let is_inside = (first..first + count).contains(&cursor.line) && paragraphs.is_text(&text);
    let above: usize =
        if is_inside { (first..cursor.line).map(|line| paragraphs.solid(&ed.line(line)).count()).sum() } else { 0 };
    let on_solid = paragraphs.solid(&text).any(|col| col == cursor.col);
    // A cursor that is on a blank, or past the end, is measured from the text before it.
    let anchor = paragraphs.solid(&text).enumerate().take_while(|&(_, col)| col <= cursor.col).last();
    let stays = anchor.is_none() && cursor.line == first;
    let (mut index, distance) = anchor.map_or((above, 0), |(index, col)| (above + index, cursor.col - col));
    ed.place(Pos::new(first, 0));
    format_lines(ed, count)?;
    let last = ed.cursor().line;
    let shifted = if cursor.line < first || stays {
        cursor.line
    } else {
        (cursor.line + ed.line_count()).saturating_sub(lines_before).max(first)
    };
    ed.place(Pos { line: shifted, ..cursor });
    for line in (first..=last).filter(|_| is_inside && !stays) {
        let text = ed.line(line);
        let solid: Vec<usize> = paragraphs.solid(&text).collect();
        if let Some(&col) = solid.get(index) {
            let wrapped = !on_solid && col + distance > text.len() && line < last;
            let below = || Pos::new(line + 1, paragraphs.solid(&ed.line(line + 1)).next().unwrap_or(0));
            ed.place(if wrapped { below() } else { Pos::new(line, col + distance) });
            break;
        }
        index -= solid.len();
    }
    ed.win_mut().cursor = ed.clamp(ed.cursor());
    Ok(())
}

/// Under the `a` of 'formatoptions', formats the paragraph of the cursor after a change.
pub fn reflow_at_cursor(ed: &mut Editor) -> Result<()> {
    reflow(ed, true, ed.mode.is_inserting())
}

/// The same after Enter, whose line break stays.
pub fn reflow_from_cursor(ed: &mut Editor) -> Result<()> {
    reflow(ed, false, true)
}

/// The same when typing ends, so that no further word is awaited.
pub fn reflow_after_typing(ed: &mut Editor) -> Result<()> {
    reflow(ed, false, false)
}

fn reflow(ed: &mut Editor, may_join_up: bool, types_on: bool) -> Result<()> {
    if !ed.has_format("a") {
        return Ok(());
    }
    let (cursor, text, paragraphs) = (ed.cursor(), ed.cursor_line(), Paragraphs::of(ed));
    // A blank that was just typed must not go into a line break before the next word has begun.
    let is_blank_at = |col: usize| text.get(col).is_none_or(|&byte| chars::is_blank(byte));
    let awaits_word = types_on && cursor.col > 0 && is_blank_at(cursor.col - 1) && is_blank_at(cursor.col);
    let is_wanted = ed.has_format("t") || !ed.has_format("c") || comments_if(ed, true).leader(&text).is_some();
    if awaits_word || !is_wanted || !paragraphs.is_text(&text) {
        return Ok(());
    }
    let joins_next = |ed: &mut Editor, line: usize| {
        let (upper, lower) = (ed.line(line), ed.line(line + 1));
        paragraphs.continues(ed, &upper, &lower)
    };
    let first = cursor.line - usize::from(may_join_up && joins_next(ed, cursor.line - 1)?);
    let mut last = cursor.line;
    while joins_next(ed, last)? {
        last += 1;
    }
    format_lines_in_place(ed, first, last + 1 - first)
}
