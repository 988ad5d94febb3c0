//! Making the substitutions, a line at a time.

use std::ops::Range;
use std::rc::Rc;

use tenon_pattern::{BufferMatch, Pattern, Replacement};
use tenon_text::{Edit, Shape};

use super::{Flags, Tally, in_global};
use tenon_modes::prelude::*;

/// More matches in a line than this become one edit, since each edit costs as much as the line is long.
const MAX_SEPARATE_EDITS: usize = 16;
/// In so many lines or more, that goes for any two matches in a line with no extmark.
pub const MANY_LINES: usize = 100;

pub enum With {
    Text(Replacement),
    Expression(Str),
}

pub struct Substitution {
    pub pattern: Rc<Pattern>,
    /// With the whole match.
    groups: usize,
    pub with: With,
    written: Str,
    pub flags: Flags,
    /// It follows the lines that are added and removed.
    pub lines: Range<usize>,
    pub tally: Tally,
    /// Something matched, even if it was not confirmed.
    pub found: bool,
    quits: bool,
}

/// What is to replace a match: text in file form, or the groups for an expression that must wait for a yes.
enum Outcome {
    Text(Vec<u8>),
    Groups(Vec<Vec<Str>>),
}

struct Hit {
    start: Pos,
    end: Pos,
    outcome: Outcome,
}

/// The pieces of the lines from `start` to `end`.
fn pieces(ed: &Editor, (start, end): (Pos, Pos)) -> Vec<Str> {
    let piece = |line| {
        let text = ed.buf().text().peek(line);
        let to = if line == end.line { end.col.min(text.len()) } else { text.len() };
        text[(if line == start.line { start.col.min(to) } else { 0 })..to].into()
    };
    (start.line..=end.line).map(piece).collect()
}

/// Appends the text from `start` to `end`, in file form.
fn push_text(text: &mut Vec<u8>, ed: &Editor, (start, end): (Pos, Pos)) {
    for line in start.line..=end.line {
        let whole = ed.buf().text().peek(line);
        let to = if line == end.line { end.col.min(whole.len()) } else { whole.len() };
        tenon_text::push_line(text, &whole[(if line == start.line { start.col.min(to) } else { 0 })..to]);
    }
    text.pop();
}

impl Substitution {
    pub fn new(pattern: Rc<Pattern>, with: With, written: Str, flags: Flags, lines: Range<usize>) -> Substitution {
        Substitution {
            groups: pattern.group_count() + 1,
            pattern,
            with,
            written,
            flags,
            lines,
            tally: Tally::default(),
            found: false,
            quits: false,
        }
    }

    pub fn run(&mut self, ed: &mut Editor) -> Result<()> {
        if self.run_in_bulk(ed)? {
            return Ok(());
        }
        let mut line = self.lines.start;
        while line < self.lines.end.min(ed.line_count() + 1) && !self.quits {
            ed.check_interrupt()?;
            line = self.substitute_line(ed, line)? + 1;
        }
        Ok(())
    }

    pub fn note_match(&mut self, ed: &mut Editor) {
        if !std::mem::replace(&mut self.found, true) && !in_global(ed) {
            ed.push_jump();
        }
    }

    /// Deals with `line` and any that its matches run into, and returns the last line that they became.
    pub fn substitute_line(&mut self, ed: &mut Editor, line: usize) -> Result<usize> {
        let mut hits = self.find_hits(ed, line)?;
        let Some(last_line) = hits.last().map(|hit| hit.end.line) else { return Ok(line) };
        let (matches_before, lines_before) = (self.tally.matches, ed.line_count());
        if self.flags.count_only {
            self.tally.matches += hits.len();
            hits.clear();
        } else if hits.len() > 1
            && !self.flags.confirm
            && (hits.len() > MAX_SEPARATE_EDITS
                || self.lines.len() >= MANY_LINES
                    && last_line == line
                    && !ed.buf().extmarks.touch(line..=line)
                    && !ed.buf().wants_pieces(self.lines.len()))
        {
            self.tally.matches += hits.len() - 1;
            hits = vec![merge(ed, hits)];
        }
        // The end of the last replacement, before and after it was made.
        let (mut old, mut new) = (Pos::new(line, 0), Pos::new(line, 0));
        for hit in hits {
            let moved = |pos: Pos| {
                Pos::new(
                    pos.line + new.line - old.line,
                    if pos.line == old.line { pos.col + new.col - old.col } else { pos.col },
                )
            };
            let (start, end) = (moved(hit.start), moved(hit.end));
            ed.place(Pos::new(start.line, 0));
            if self.quits || self.flags.confirm && !self.ask(ed, start, end)? {
                continue;
            }
            let text = match hit.outcome {
                Outcome::Text(text) => text,
                Outcome::Groups(groups) => self.evaluate(ed, groups)?,
            };
            (old, new) = (hit.end, start.after(&text));
            ed.edit(ed.buf().id, Edit { shape: Shape::Chars, start, end, text })?;
            ed.place(Pos::new(new.line, 0));
            self.tally.matches += 1;
        }
        self.tally.lines += usize::from(self.tally.matches > matches_before);
        let follow = |line: usize| (line + ed.line_count()).saturating_sub(lines_before);
        self.lines.end = follow(self.lines.end.max(last_line.min(lines_before) + 1)).max(self.lines.start + 1);
        Ok(follow(last_line.min(lines_before)).max(line))
    }

    /// All matches are found in the text as it was, before any is replaced.
    fn find_hits(&mut self, ed: &mut Editor, line: usize) -> Result<Vec<Hit>> {
        let (mut hits, mut from) = (Vec::<Hit>::new(), Pos::new(line, 0));
        while let Some(found) =
            ed.match_in_line(&self.pattern, from)?.filter(|found| found.start.line <= ed.line_count())
        {
            let text = ed.line(found.end.line);
            let crosses = found.end.line > from.line;
            if hits.last().is_some_and(|last| last.end == found.end) {
                from.col = next_col(&text, from.col.max(found.end.col));
                if found.end.col >= text.len() {
                    break;
                }
            } else {
                self.note_match(ed);
                ed.place(Pos::new(found.start.line, if self.flags.count_only { found.start.col } else { 0 }));
                hits.push(Hit { start: found.start, end: found.end, outcome: self.outcome(ed, &found)? });
                from = found.end;
            }
            let goes_on = if crosses { from.line < self.lines.end } else { self.flags.all };
            if !goes_on || from.col >= text.len() && !self.pattern.crosses_lines() {
                break;
            }
            ed.check_interrupt()?;
        }
        Ok(hits)
    }

    fn outcome(&self, ed: &mut Editor, found: &BufferMatch) -> Result<Outcome> {
        let group = |ed: &Editor, index| found.group(index).map(|span| pieces(ed, span)).unwrap_or_default();
        let With::Text(replacement) = &self.with else {
            let groups = (0..self.groups).map(|index| group(ed, index)).collect();
            ed.place(found.start);
            return if self.flags.confirm {
                Ok(Outcome::Groups(groups))
            } else {
                self.evaluate(ed, groups).map(Outcome::Text)
            };
        };
        let mut text = Vec::new();
        if !self.flags.count_only {
            replacement.expand(&mut text, |index| {
                let mut text = Vec::new();
                found.group(index).into_iter().for_each(|span| push_text(&mut text, ed, span));
                text
            });
        }
        Ok(Outcome::Text(text))
    }

    /// In the value, both LF and CR break the line.
    fn evaluate(&self, ed: &mut Editor, groups: Vec<Vec<Str>>) -> Result<Vec<u8>> {
        let With::Expression(expression) = &self.with else { return Ok(Vec::new()) };
        let evaluate = |ed: &mut Editor| ed.with_text_lock(|ed| ed.eval(expression));
        let value = ed.with_submatches(groups, |ed| ed.in_sandbox_if(self.flags.count_only, evaluate));
        let mut text = match value? {
            Value::List(items) => items
                .to_vec()
                .into_iter()
                .map(|item| as_text(ed, item).map(|line| [&line[..], b"\n"].concat()))
                .collect::<Result<Vec<_>>>()?
                .concat(),
            value => as_text(ed, value)?.to_vec(),
        };
        text.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        Ok(text)
    }

    fn ask(&mut self, ed: &mut Editor, start: Pos, end: Pos) -> Result<bool> {
        let question = ed.shortened(format!("replace with {} (y/n/a/q/l/^E/^Y)?", self.written).as_bytes()).to_string();
        ed.set_cursor(start);
        ed.win_mut().reveal(start.line);
        loop {
            ed.display.current_match = Some((start, end));
            let answer = ed.ask(&question, "\0ynaql\x05\x19");
            ed.display.current_match = None;
            match answer? {
                Some('\0') => {}
                Some(scroll @ ('\x05' | '\x19')) => {
                    tenon_modes::normal::scroll::by_lines(ed, Direction::forward_if(scroll == '\x05'), 1)
                }
                answer => {
                    self.flags.confirm = answer != Some('a');
                    self.quits = matches!(answer, None | Some('q' | 'l'));
                    return Ok(matches!(answer, Some('y' | 'a' | 'l')));
                }
            }
        }
    }
}

fn as_text(ed: &mut Editor, value: Value) -> Result<Str> {
    match value {
        Value::Float(_) | Value::List(_) | Value::Dict(_) => value.written(ed.context.vim9),
        value => value.to_str(),
    }
}

/// One hit that does the work of all, with the text between them.
fn merge(ed: &Editor, hits: Vec<Hit>) -> Hit {
    let (start, mut text) = (hits[0].start, Vec::with_capacity(128));
    let mut end = start;
    for hit in hits {
        push_text(&mut text, ed, (end, hit.start));
        if let Outcome::Text(replacement) = hit.outcome {
            text.extend(replacement);
        }
        end = hit.end;
    }
    Hit { start, end, outcome: Outcome::Text(text) }
}
