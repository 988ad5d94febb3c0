//! Breaking a line that is wider than 'textwidth'.

use super::{Opening, comments_if, open_line};
use crate::indent::width_of;
use crate::motion::trimmed_len;
use crate::prelude::*;

/// In text without spaces, no line ends with one of the first or starts with one of the second.
const OPENING: &str = "([{<‘“〈《「『【〔〖〘〚（［｛";
const CLOSING: &str = "!%),:;>?]}’”†‡…‰‼⁇⁈⁉℃℉、。〉》」』】〕〗〙〛！），．：；？］｝";

/// 'textwidth', or what 'wrapmargin' leaves; 0 for no limit.
pub fn text_width(ed: &Editor) -> usize {
    match (ed.size(opt::textwidth), ed.size(opt::wrapmargin)) {
        (0, margin @ 1..) => ed.text_width(ed.win()).saturating_sub(margin),
        (width, _) => width,
    }
}

#[derive(Clone, Copy)]
pub struct Wrap {
    pub width: usize,
    pub keeps_comments: bool,
    /// For the lines after the first.
    pub indent: Option<usize>,
    /// Blanks before this column are not broken at.
    pub floor: usize,
    /// The width of what is about to stand at the cursor.
    pub pending: usize,
}

/// The width of a list item's marker, as 'formatlistpat' finds it after `leader` bytes of `line`.
pub fn list_indent(ed: &mut Editor, line: &[u8], leader: usize) -> Result<Option<usize>> {
    if !ed.has_format("n") {
        return Ok(None);
    }
    let pattern = ed.pattern(&ed.string(opt::formatlistpat), false)?;
    let end = ed.find_in_str(&pattern, &line[leader..], 0)?.map(|found| leader + found.range().end);
    Ok(end.filter(|&end| end < line.len()).map(|end| width_of(&line[..end], &ed.tab_stops())))
}

/// Where the first part of `line` should end: the last chance within the width, or else the first beyond it.
fn break_point(ed: &Editor, line: &[u8], cursor: usize, floor: usize, width: usize) -> Option<usize> {
    let mut limit = ed.line_layout(ed.win()).col_at(line, width).0;
    let (breaks_wide, keeps_short, keeps_periods) = (ed.has_format("m"), ed.has_format("1"), ed.has_format("p"));
    if let (mark, len) = chars::decode(&line[limit..])
        && breaks_wide
        && CLOSING.contains(mark)
        && !ed.has_format("]")
    {
        // It hangs in the margin.
        limit += len;
    }
    let may_break = |col: usize| {
        let ((before, _), (after, _)) = (chars::decode_last(&line[..col]), chars::decode(&line[col..]));
        let ends_word = matches!(after, ' ' | '\t') && !matches!(before, ' ' | '\t') && col < cursor;
        let between_wide = breaks_wide
            && !before.is_whitespace()
            && !after.is_whitespace()
            && before.max(after) > '\u{ff}'
            && !OPENING.contains(before)
            && !CLOSING.contains(after);
        let after_one_letter = keeps_short && (col == 1 || chars::is_blank(line[col - 2]));
        let after_period = keeps_periods && before == '.' && indent_len(&line[col..]) < 2;
        ends_word && !after_one_letter && !after_period || between_wide
    };
    let within = chars::cluster_start(line, limit).min(cursor);
    let back = std::iter::successors(Some(within), |&col| Some(chars::previous_cluster(line, col)));
    let on = chars::clusters(&line[within..cursor]).map(|(col, cluster)| within + col + cluster.len());
    back.take_while(|&col| col > floor).chain(on.filter(|&col| col > floor)).find(|&col| may_break(col))
}

/// Breaks the cursor's line until what is before the cursor fits. The cursor stays on its text.
pub fn wrap(ed: &mut Editor, mut wrap: Wrap) -> Result<bool> {
    let comments = comments_if(ed, wrap.keeps_comments);
    let first_line = ed.cursor().line;
    loop {
        ed.check_interrupt()?;
        let (cursor, line) = (ed.cursor(), ed.cursor_line());
        let leader = comments.leader_len(&line);
        let floor = leader.max(indent_len(&line)).max(std::mem::take(&mut wrap.floor).saturating_sub(1));
        let too_wide = ed.columns_of(cursor).start + wrap.pending > wrap.width;
        let Some(end) = too_wide.then(|| break_point(ed, &line, cursor.col, floor, wrap.width)).flatten() else {
            return Ok(cursor.line > first_line);
        };
        let next = (end + indent_len(&line[end..])).min(cursor.col);
        if cursor.line == first_line && wrap.indent.is_none() {
            wrap.indent = list_indent(ed, &line, leader)?;
        }
        ed.place_col(next);
        let opening = Opening {
            splits: true,
            continues_comment: leader > 0,
            trims: !ed.has_format("w"),
            indent: wrap.indent,
            is_wrap: cursor.line == first_line,
            ..Opening::default()
        };
        open_line(ed, opening)?;
        let new_line = ed.cursor_line();
        ed.place_col(new_line.len().saturating_sub(line.len() - cursor.col).max(ed.cursor().col));
        if new_line.len() >= line.len() && trimmed_len(&ed.line(cursor.line)) <= floor {
            return Ok(true);
        }
    }
}

/// Wraps as 'formatoptions' says before `typed` is inserted. `start` is where typing began, and how wide its line was.
pub fn wrap_while_typing(ed: &mut Editor, typed: char, (start, start_width): (Pos, usize)) -> Result<bool> {
    let (width, cursor) = (text_width(ed), ed.cursor());
    if width == 0 || matches!(typed, ' ' | '\t') {
        return Ok(false);
    }
    let pending = chars::str_width(typed.encode_utf8(&mut [0; 4]).as_bytes());
    let on_first_line = cursor.line == start.line;
    let needs_blank = on_first_line
        && ed.has_format("b")
        && !ed.cursor_line()[..ed.line_layout(ed.win()).col_at(&ed.cursor_line(), width).0]
            .iter()
            .skip(start.col)
            .any(|&byte| chars::is_blank(byte));
    let was_long = on_first_line && ed.has_format("l") && start_width > width || needs_blank;
    if was_long || ed.columns_of(cursor).start + pending <= width {
        return Ok(false);
    }
    if super::by_expression(ed, cursor.line, 1, Some(typed))? {
        return Ok(true);
    }
    let in_comment = comments_if(ed, ed.has_format("c")).leader(&ed.cursor_line()).is_some();
    let floor = if on_first_line && (ed.has_format("v") || ed.has_format("b")) { start.col } else { 0 };
    if in_comment || ed.has_format("t") {
        wrap(ed, Wrap { width, keeps_comments: in_comment, indent: None, floor, pending })
    } else {
        Ok(false)
    }
}
