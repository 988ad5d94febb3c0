//! 'incsearch': showing the match of a pattern while it is typed.

use std::ops::Range;

use tenon_editor::ex::{Address, Head};
use tenon_editor::search::{Found, Seek};

use super::line;
use crate::normal::search::split_pattern;
use crate::prelude::*;

/// What is put back when the line ends.
pub struct Incsearch {
    cursor: Pos,
    wanted_column: Option<usize>,
    view: (usize, usize),
    pattern: Str,
    highlighted: Value,
    /// Where the search starts; CTRL-G and CTRL-T move it.
    origin: Pos,
}

/// The pattern in a command line, and the lines that it applies to unless it is a search.
fn pattern_in(ed: &mut Editor, kind: char, text: &[u8]) -> Option<(Str, Option<Range<usize>>)> {
    if kind != ':' {
        return Some((split_pattern(ed, text, kind as u8).0, None));
    }
    let head = Head::parse(ed, text).ok()?;
    let name = head.command?.name();
    let whole = matches!(name.as_bytes(), b"global" | b"vglobal" | b"sort");
    let rest = chars::skip_blanks(text[head.name_end..].strip_prefix(b"!").unwrap_or(&text[head.name_end..]));
    let (&delimiter, rest) =
        rest.split_first().filter(|(first, _)| first.is_ascii_punctuation() && (whole || name == "substitute"))?;
    let range = ed.keeping_repeats(|ed| head.range.resolve(ed, Address::Lines)).ok()?;
    let (first, last) = (range.first.min(range.last).max(1) as usize, range.first.max(range.last).max(1) as usize);
    Some((
        split_pattern(ed, rest, delimiter).0,
        Some(if whole && range.count == 0 { 1..ed.line_count() + 1 } else { first..last + 1 }),
    ))
}

impl Incsearch {
    pub fn start(ed: &Editor, kind: char) -> Option<Incsearch> {
        let window = ed.win();
        (ed.flag(opt::incsearch) && matches!(kind, '/' | '?' | ':') && !ed.typeahead.last_silent).then(|| Incsearch {
            cursor: window.cursor,
            wanted_column: window.wanted_column,
            view: (window.top_line, window.left_column),
            pattern: ed.search.pattern.clone(),
            highlighted: ed.vvar("hlsearch"),
            origin: window.cursor,
        })
    }

    fn restore(&self, ed: &mut Editor) {
        if ed.display.current_match.take().is_some() {
            let window = ed.win_mut();
            (window.cursor, window.wanted_column, (window.top_line, window.left_column)) =
                (self.cursor, self.wanted_column, self.view);
            ed.search.pattern = self.pattern.clone();
            ed.set_vvar("hlsearch", self.highlighted.clone());
        }
    }

    fn find(&self, ed: &mut Editor, from: Option<(Pos, bool)>, count: usize) -> Option<(Str, Found)> {
        let (kind, text) = (line(ed).kind, line(ed).text.clone());
        let (source, lines) = pattern_in(ed, kind, &text).filter(|(source, _)| !source.is_empty())?;
        let pattern = ed.typed_pattern(&source).ok()?;
        let mut seek = Seek { forward: kind != '?', wraps: ed.flag(opt::wrapscan), ..Seek::default() };
        let mut pos = self.origin;
        if let Some(lines) = lines {
            (pos, seek.accepts_start, seek.stop_line) = (Pos::new(lines.start, 0), true, Some(lines.end - 1));
        }
        if let Some(from) = from {
            (pos, seek.forward) = from;
        }
        let next = |pos| ed.seek(&pattern, pos, seek).ok().flatten();
        Some((source, (1..count).try_fold(next(pos)?, |found, _| next(found.pos))?))
    }

    pub fn update(&mut self, ed: &mut Editor, count: usize) {
        self.restore(ed);
        if let Some((source, found)) = self.find(ed, None, count) {
            ed.set_cursor(found.pos);
            (ed.display.current_match, ed.search.pattern) = (Some((found.matched.start, found.matched.end)), source);
            ed.set_vvar("hlsearch", Value::flag(ed.flag(opt::hlsearch)));
        }
    }

    /// CTRL-G and CTRL-T: the search now starts just short of the next or previous match.
    pub fn step(&mut self, ed: &mut Editor, forward: bool, count: usize) -> Result<()> {
        let (_, current) = self.find(ed, None, count).ok_or_else(Error::failed)?;
        let (_, next) = self.find(ed, Some((current.pos, forward)), 1).ok_or_else(Error::failed)?;
        let away = Direction::forward_if(line(ed).kind == '?');
        let mut at = Walker::new(ed.buf().text(), next.pos);
        self.origin = if at.step(away) == Step::Stuck {
            Pos::new(
                if away.is_forward() { 1 } else { ed.line_count() },
                if away.is_forward() { 0 } else { Pos::MAX_COL },
            )
        } else {
            at.pos()
        };
        Ok(())
    }

    /// CTRL-L: the character after the match, as the pattern would spell it.
    pub fn next_char(&mut self, ed: &mut Editor, count: usize) -> Option<Vec<u8>> {
        let (source, found) = self.find(ed, None, count)?;
        let (text, col) = (ed.line(found.matched.end.line), found.matched.end.col);
        let next = text.get(col..next_col(&text, col))?;
        let lowers = ed.flag(opt::ignorecase) && ed.flag(opt::smartcase) && !tenon_pattern::has_uppercase(&source);
        let next = if lowers { next.to_ascii_lowercase() } else { next.to_vec() };
        Some(tenon_editor::files::path::escape(&next, &[b"\\~^$.*[", &[line(ed).kind as u8][..]].concat()))
    }

    pub fn finish(self, ed: &mut Editor, accepted: bool) {
        self.restore(ed);
        if accepted && self.origin != self.cursor {
            ed.push_jump();
            ed.place(self.origin);
        }
    }
}
