//! Joining lines.

use super::comments::Comments;
use super::comments_if;
use crate::prelude::*;

/// Up to this many lines are joined one by one, which keeps their marks.
const MAX_SEPARATE_JOINS: usize = 500;
/// Vim counts the line that grows, and those that go.
pub const JOIN_TICKS: usize = 2;

/// The spaces that go between `left`, the piece before, and `right`.
fn gap(ed: &Editor, left: &[u8], right: &[u8]) -> usize {
    let ((last, _), (next, _)) = (chars::decode_last(left), chars::decode(right));
    let (last_is_wide, next_is_wide) = (last > '\u{ff}', next > '\u{ff}');
    let is_tight =
        ed.has_format("M") && (last_is_wide || next_is_wide) || ed.has_format("B") && last_is_wide && next_is_wide;
    if right.is_empty() || next == ')' || last == '\t' || is_tight {
        return 0;
    }
    let stop = left.strip_suffix(b" ").unwrap_or(left).last();
    let ends_sentence = stop == Some(&b'.') || matches!(stop, Some(b'?' | b'!')) && !ed.has_cpo("j");
    usize::from(last != ' ') + usize::from(ends_sentence && ed.flag(opt::joinspaces))
}

/// Joins `count` lines from the cursor's. With `spaced`, one space replaces the indent of each.
pub fn join(ed: &mut Editor, count: usize, spaced: bool) -> Result<()> {
    join_without(ed, count, spaced, &comments_if(ed, spaced && ed.has_format("j")))
}

/// The same, where the leaders of `comments` go with the indent.
pub(super) fn join_without(ed: &mut Editor, count: usize, spaced: bool, comments: &Comments) -> Result<()> {
    let first = ed.cursor().line;
    let mut previous = ed.line(first);
    let first_end = Pos::new(first, previous.len());
    let (mut added, mut joints) = (Vec::new(), Vec::new());
    for line in first + 1..first + count {
        let text = ed.line(line);
        let leader = comments
            .leader(&text)
            .filter(|&leader| !comments.part(leader).has(b'e') && comments.is_open_at_end(&previous));
        let skipped = if spaced { leader.map_or(indent_len(&text), |leader| leader.len) } else { 0 };
        let left = if added.is_empty() && line == first + 1 || !crate::motion::is_blank_line(&previous) {
            &previous[..]
        } else {
            b""
        };
        let gap = if spaced && first_end.col + added.len() > 0 { gap(ed, left, &text[skipped..]) } else { 0 };
        joints.push((first_end.col + added.len(), gap, skipped));
        added.extend(spaces(gap).iter().chain(&text[skipped..]));
        previous = text;
    }
    ed.batch(ed.buf().id, Ticks::after(JOIN_TICKS), |ed| {
        if count > MAX_SEPARATE_JOINS {
            return ed.replace_text(first_end, Pos::new(first + count - 1, previous.len()), [&added]);
        }
        joints.iter().try_for_each(|&(col, gap, skipped)| {
            ed.replace_text(Pos::new(first, col), Pos::new(first + 1, skipped), [spaces(gap)])
        })
    })?;
    ed.set_change_marks(first_end, Pos::new(first, first_end.col + added.len()));
    let last_joint = joints.last().filter(|_| !ed.has_cpo("q")).map_or(first_end.col, |joint| joint.0);
    ed.set_cursor(Pos::new(first, last_joint));
    Ok(())
}
