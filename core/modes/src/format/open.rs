//! Starting a new line, with the indent and comment leader that the options ask for.

use tenon_editor::options::split_list;

use super::comments::Comments;
use super::comments_if;
use crate::indent::triggers::{self, Trigger};
use crate::indent::{self, indent_width};
use crate::motion::bracket::{Pair, Rules};
use crate::motion::trimmed_len;
use crate::prelude::*;

#[derive(Clone, Copy, Default)]
pub struct Opening {
    pub direction: Direction,
    /// What follows the cursor moves to the new line.
    pub splits: bool,
    pub continues_comment: bool,
    /// The blanks that the old line would end in are removed.
    pub trims: bool,
    /// The old line holds only an indent that was not typed, from which 'smartindent' concludes nothing.
    pub leaves_automatic_indent: bool,
    /// The blanks that the new line would start with are removed, even with no indent to replace them.
    pub drops_blanks: bool,
    /// Overrides the indent, or pads the comment leader to this width.
    pub indent: Option<usize>,
    /// The line is broken for its width, and so takes that indent without 'autoindent' too.
    pub is_wrap: bool,
}

#[derive(Clone, Default)]
pub struct Opened {
    /// The line so far was not typed, and its blanks go again if nothing is.
    pub automatic: bool,
    /// Nothing has been typed, deleted or shifted in it, so 'smartindent' may act on the next key.
    pub is_untouched: bool,
    /// 'smartindent' may move a `{` that is typed here to the left.
    pub unshifts_brace: bool,
    /// The leader just inserted, and the end of the comment that may replace it.
    pub comment_end: Option<(Str, Str)>,
}

/// Opens a line next to the cursor's, and leaves the cursor where typing starts.
pub fn open_line(ed: &mut Editor, opening: Opening) -> Result<Opened> {
    let (cursor, line, stops) = (ed.cursor(), ed.cursor_line(), &ed.tab_stops());
    let (kept, moved) = line.split_at(if opening.splits { cursor.col.min(line.len()) } else { line.len() });
    let (above, pasting) = (opening.direction == Backward, ed.flag(opt::paste));
    let is_smart = ed.flag(opt::smartindent) && !indent::is_computed(ed) && !pasting;
    let copies_indent = ed.flag(opt::autoindent) && !pasting;
    let indents = copies_indent || is_smart;
    let comments = comments_if(ed, opening.continues_comment);
    let continuation = comments.continuation(kept, above, indents || indent::is_computed(ed), stops).or_else(|| {
        let follows_code = ed.flag(opt::cindent) && !above && !ed.has_format("/");
        let start = follows_code.then(|| trailing_comment(kept))??;
        let alone = [&spaces(indent::width_of(&kept[..start], stops)), &kept[start..]].concat();
        comments.continuation(&alone, above, true, stops)
    });
    let has_leader = continuation.is_some();
    let (width, mut leader) = continuation.unwrap_or_else(|| match opening.indent {
        Some(width) if indents || opening.is_wrap => (width, Vec::new()),
        _ if is_smart && !opening.leaves_automatic_indent => {
            (smart_indent(ed, &comments, kept, moved, above), Vec::new())
        }
        _ if indents => (indent_width(kept, stops), Vec::new()),
        _ => (0, Vec::new()),
    });
    if let Some(wanted) = opening.indent.filter(|_| has_leader) {
        leader.extend(spaces(wanted.saturating_sub(width + chars::str_width(&leader))));
    }
    let keeps_form = ed.flag(opt::copyindent) || has_leader && !indents;
    let start =
        [if keeps_form { indent::modelled(ed, kept, width) } else { indent::blanks(ed, 0..width) }?, leader].concat();

    let number = cursor.line + usize::from(!above);
    if opening.splits {
        let from = if opening.trims { trimmed_len(kept) } else { kept.len() };
        let dropped = if copies_indent || opening.drops_blanks { indent_len(moved) } else { 0 };
        split(ed, cursor.line, from..kept.len() + dropped, &start)?;
    } else {
        ed.replace_lines(number, 0, [&start])?;
    }
    ed.place(Pos::new(number, start.len()));

    let by_lisp = ed.flag(opt::lisp) && indents && !has_leader;
    let recomputes = by_lisp || !has_leader && triggers::fires(ed, Trigger::Opened(opening.direction));
    if recomputes {
        indent::recompute_at_cursor(ed)?;
    }
    let end = comments.leader(kept).filter(|_| has_leader).and_then(|leader| comments.automatic_end(leader));
    Ok(Opened {
        automatic: indents || recomputes || start.last().is_some_and(|&byte| chars::is_blank(byte)),
        is_untouched: !has_leader,
        unshifts_brace: is_smart
            && (above || width > indent_width(kept, stops) && !kept.trim_ascii_end().ends_with(b"{")),
        comment_end: end.map(|(middle, end)| (middle.text.clone(), end.text.clone())),
    })
}

/// Puts a line break and `start` in place of `blanks`.
fn split(ed: &mut Editor, line: usize, blanks: std::ops::Range<usize>, start: &[u8]) -> Result<()> {
    let (from, to) = (Pos::new(line, blanks.start), Pos::new(line, blanks.end));
    if blanks.is_empty() || !ed.buf().wants_pieces(1) {
        return ed.replace_text(from, to, [&[][..], start]);
    }
    ed.batch(ed.buf().id, Ticks::after(1), |ed| {
        ed.replace_text(from, to, [b""])?;
        ed.replace_text(from, from, [&[][..], start])
    })
}

/// Where a `//` comment starts in a line of C.
fn trailing_comment(line: &[u8]) -> Option<usize> {
    let (mut quote, mut at) = (None, 0);
    loop {
        match (quote, line.get(at..)?) {
            (None, [b'/', b'/', ..]) => return Some(at),
            (None, [opening @ (b'"' | b'\''), ..]) => quote = Some(*opening),
            (Some(_), [b'\\', ..]) => at += 1,
            (Some(own), [byte, ..]) if *byte == own => quote = None,
            _ => {}
        }
        at += 1;
    }
}

/// The nearest line that is not part of a `#` directive: below `number` for a line opened above, and the reverse.
fn past_directives(ed: &Editor, number: usize, downward: bool) -> Option<usize> {
    let is_code = |&line: &usize| {
        let continues = downward && line > 1 && ed.line(line - 1).ends_with(b"\\");
        !ed.line(line).starts_with(b"#") && !continues
    };
    if downward { (number..=ed.line_count()).find(is_code) } else { (1..number).rev().find(is_code) }
}

fn ends_comment(comments: &Comments, line: &[u8]) -> bool {
    comments.leader(line).is_some() && line.trim_ascii_end().ends_with(b"*/")
}

/// The indent of a line, or of the start of the comment that it ends.
fn statement_indent(ed: &Editor, comments: &Comments, number: usize) -> usize {
    let opens_comment = |&line: &usize| ed.line(line).windows(2).any(|pair| pair == b"/*");
    let start = ends_comment(comments, &ed.line(number)).then(|| (1..=number).rev().find(opens_comment)).flatten();
    indent::of_line(ed, start.unwrap_or(number))
}

/// What 'smartindent' makes of a line opened next to `line`, which will hold `moved`.
fn smart_indent(ed: &Editor, comments: &Comments, line: &[u8], moved: &[u8], above: bool) -> usize {
    let number = ed.cursor().line;
    let beside = |number, line: &[u8]| match above {
        true if line.trim_ascii_start().starts_with(b"}") => indent_width(line, &ed.tab_stops()) + ed.shift_width(),
        true => indent_width(line, &ed.tab_stops()),
        false => smart_indent_below(ed, comments, number, line, moved),
    };
    match line {
        [b'#', ..] => past_directives(ed, number, above).map_or(0, |code| beside(code, &ed.line(code))),
        _ => beside(number, line),
    }
}

fn smart_indent_below(ed: &Editor, comments: &Comments, number: usize, line: &[u8], moved: &[u8]) -> usize {
    let (code, shift) = (line.trim_ascii(), ed.shift_width());
    if ends_comment(comments, line) {
        return statement_indent(ed, comments, number);
    }
    let head = line[..trimmed_len(line)].strip_suffix(b"{").unwrap_or(line).trim_ascii_end();
    let condition_start = head
        .ends_with(b")")
        .then(|| Rules::default().partner(ed.buf().text(), Pos::new(number, head.len() - 1), &[Pair::ROUND]));
    let base =
        condition_start.flatten().map_or(indent_width(line, &ed.tab_stops()), |start| indent::of_line(ed, start.line));
    let starts_with_word = |word: &Str| {
        code.strip_prefix(&word[..]).is_some_and(|rest| !ed.buf().keyword_chars.contains(chars::decode(rest).0))
    };
    let is_control =
        !matches!(code.last(), Some(b';' | b'}')) && split_list(&ed.string(opt::cinwords)).iter().any(starts_with_word);
    let opens = code.ends_with(b"{") || is_control && !chars::skip_blanks(moved).starts_with(b"{");
    base + if opens { shift } else { 0 }
}
