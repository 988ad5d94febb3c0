//! Which parts of a line are highlighted or concealed.

use super::Painter;
use crate::style_in;
use std::ops::{Range, RangeInclusive};
use std::rc::Rc;
use tenon_editor::extmarks::Layer;
use tenon_editor::highlight::{MatchTarget, Style};
use tenon_editor::mode::Kind;
use tenon_editor::search::BufferLines;
use tenon_editor::{Editor, Pos, Str, WindowId, opt};
use tenon_pattern::Pattern;
use tenon_text::chars;

/// A range that ends past the text covers the line break.
#[derive(PartialEq)]
pub struct Span {
    pub bytes: Range<usize>,
    pub style: Style,
    /// Whether it goes on to the window's edge when it covers the line break.
    pub fills: bool,
    pub conceal: Option<Str>,
    pub is_of_mark: bool,
}

enum Target {
    Pattern(Rc<Pattern>),
    /// A pattern whose matches follow from the text of a line.
    Steady(Rc<Pattern>),
    Positions(Vec<(usize, usize, usize)>),
}

impl Target {
    fn of(pattern: Rc<Pattern>) -> Target {
        if pattern.needs_only_the_line() { Target::Steady(pattern) } else { Target::Pattern(pattern) }
    }
}

pub struct SteadyMatch(Rc<Pattern>, Style, Option<Str>);

impl PartialEq for SteadyMatch {
    fn eq(&self, other: &SteadyMatch) -> bool {
        Rc::ptr_eq(&self.0, &other.0) && (self.1, &self.2) == (other.1, &other.2)
    }
}

/// The window's matches and 'hlsearch', lowest priority first.
pub struct Highlighter(Vec<(Target, Style, Option<Str>)>);

impl Highlighter {
    pub fn new(ed: &mut Editor, id: WindowId, lines: RangeInclusive<usize>) -> Highlighter {
        let mut found = Vec::new();
        for item in ed.window_matches(id) {
            let target = match &item.target {
                MatchTarget::Pattern { compiled, .. } => Target::of(compiled.clone()),
                MatchTarget::Positions(positions) if !positions.iter().any(|own| lines.contains(&own.0)) => continue,
                MatchTarget::Positions(positions) => Target::Positions(positions.clone()),
            };
            if let Ok(window) = ed.window(id) {
                let conceal = item
                    .conceal
                    .clone()
                    .or_else(|| (ed.highlights.find(b"Conceal") == Some(item.group)).then(Str::new));
                found.push((item.priority, (target, ed.window_style(window, item.group), conceal)));
            }
        }
        let searches =
            ed.flag(opt::hlsearch) && ed.vvar("hlsearch").to_bool().unwrap_or(false) && !ed.search.pattern.is_empty();
        if searches
            && let (Ok(pattern), Ok(window)) = (ed.last_pattern(), ed.window(id))
            && !window.is_popup()
        {
            found.push((0, (Target::of(pattern), style_in(ed, window, "Search"), None)));
        }
        found.sort_by_key(|(priority, _)| *priority);
        Highlighter(found.into_iter().map(|(_, entry)| entry).collect())
    }

    pub fn steady_matches(&self) -> Vec<SteadyMatch> {
        let steady = self.0.iter().filter_map(|(target, style, conceal)| match target {
            Target::Steady(pattern) => Some(SteadyMatch(pattern.clone(), *style, conceal.clone())),
            _ => None,
        });
        steady.collect()
    }
}

/// The part of `line` that lies from `start` up to `end`.
fn part_in(line: usize, start: Pos, end: Pos) -> Option<Range<usize>> {
    (start.line..=end.line)
        .contains(&line)
        .then_some(if start.line == line { start.col } else { 0 }..if end.line == line { end.col } else { usize::MAX })
}

/// Takes `hole` out of the spans that only highlight.
fn cut_out(spans: &mut Vec<Span>, hole: &Range<usize>) {
    for span in std::mem::take(spans) {
        if span.conceal.is_some() {
            spans.push(span);
            continue;
        }
        let sides = [span.bytes.start..span.bytes.end.min(hole.start), span.bytes.start.max(hole.end)..span.bytes.end];
        spans.extend(sides.into_iter().filter(|side| !side.is_empty()).map(|bytes| Span {
            bytes,
            conceal: None,
            ..span
        }));
    }
}

impl Painter<'_> {
    /// Those of `line` that touch `shown`, lowest first.
    pub(super) fn spans(&self, line: usize, text: &[u8], shown: &Range<usize>) -> Vec<Span> {
        let mut spans = self.gather_spans(line, text, shown, true);
        spans.retain(|span| span.bytes.start <= shown.end && span.bytes.end > shown.start);
        spans
    }

    /// Enough to tell whether the spans of a line are those of another with the same text.
    pub(super) fn unsteady_spans(&self, line: usize, text: &[u8]) -> Vec<Span> {
        let has_none = self.marks.is_empty() && self.is_calm;
        if has_none { Vec::new() } else { self.gather_spans(line, text, &(0..text.len()), false) }
    }

    /// Apart from those of marks.
    pub(super) fn has_only_steady_spans(&self) -> bool {
        self.ed.visual.is_none()
            && self.ed.display.current_match.is_none()
            && self.highlighter.0.iter().all(|(target, ..)| matches!(target, Target::Steady(_)))
            && !self.is_terminal
    }

    fn gather_spans(&self, line: usize, text: &[u8], shown: &Range<usize>, with_steady: bool) -> Vec<Span> {
        let (mut spans, mut topmost) = (Vec::with_capacity(self.marks.len()), Vec::new());
        if let Some(terminal) = self.is_terminal.then(|| self.buffer.terminal()).flatten() {
            let runs = terminal.runs(line, self.ed.highlights.has_rgb_screen || self.ed.flag(opt::termguicolors));
            spans.extend(runs.map(|(bytes, style)| Span {
                bytes,
                style,
                fills: false,
                conceal: None,
                is_of_mark: false,
            }));
        }
        let marks_end = self.list.as_ref().is_some_and(|list| !list.eol.is_empty());
        for mark in self.marks {
            if let Some((bytes, decoration)) = mark.end.and_then(|end| part_in(line, mark.start, end)).zip(mark.shown())
            {
                let style = self.layered(&decoration.groups, Style::default());
                let bytes = bytes.start..if decoration.fills_line {
                    bytes.end
                } else {
                    bytes.end.min(text.len() + usize::from(marks_end))
                };
                if decoration.layer == Layer::Opaque {
                    cut_out(&mut spans, &bytes);
                }
                let span = Span {
                    bytes,
                    style,
                    fills: decoration.fills_line,
                    conceal: decoration.conceal.clone(),
                    is_of_mark: true,
                };
                if decoration.layer == Layer::Topmost { topmost.push(span) } else { spans.push(span) }
            }
        }
        let mut left_out = 0;
        for (target, style, conceal) in &self.highlighter.0 {
            let ranges = match target {
                Target::Steady(_) if !with_steady => {
                    left_out += 1;
                    continue;
                }
                Target::Pattern(pattern) | Target::Steady(pattern) => self.matches(pattern, line, text, shown),
                Target::Positions(positions) => {
                    let on_line = positions.iter().filter(|position| position.0 == line);
                    on_line
                        .map(|&(_, col, len)| if col == 0 { 0..text.len() } else { col - 1..col - 1 + len.max(1) })
                        .collect()
                }
            };
            // An empty span tells above how many of those that were left out these lie.
            let rank = (left_out > 0 && !ranges.is_empty()).then_some(left_out..left_out);
            spans.extend(rank.into_iter().chain(ranges).map(|bytes| Span {
                bytes,
                style: *style,
                fills: false,
                conceal: conceal.clone(),
                is_of_mark: false,
            }));
        }
        let pointed_at = self
            .ed
            .display
            .current_match
            .filter(|_| self.window.id == self.ed.win().id)
            .and_then(|(start, end)| part_in(line, start, end));
        let plain =
            |bytes, group| Span { bytes, style: self.style(group), fills: false, conceal: None, is_of_mark: false };
        spans.extend(self.selection(line, text).map(|bytes| plain(bytes, "Visual")));
        spans.extend(pointed_at.map(|bytes| plain(bytes, "IncSearch")));
        spans.append(&mut topmost);
        spans
    }

    fn matches(&self, pattern: &Pattern, line: usize, text: &[u8], shown: &Range<usize>) -> Vec<Range<usize>> {
        /// In a very long line, matching starts only this far before what is shown.
        const LOOK_BACK: usize = 4096;
        let (lines, context) = (BufferLines { ed: self.ed, buffer: self.buffer }, self.ed.pattern_context());
        let (mut ranges, mut col) = (Vec::new(), chars::cluster_start(text, shown.start.saturating_sub(LOOK_BACK)));
        while col <= shown.end.min(text.len())
            && let Ok(Some(found)) = pattern.find_in_lines(&lines, Pos::new(line, col), &context)
            && let Some(range) = part_in(line, found.start, found.end)
        {
            let end =
                range.end.max(range.start + chars::cluster_len(text.get(range.start..).unwrap_or_default()).max(1));
            col = end.max(col + 1);
            ranges.push(range.start..end);
        }
        ranges
    }

    pub(super) fn is_selected(&self, line: usize, text: &[u8], col: usize) -> bool {
        self.selection(line, text).is_some_and(|bytes| bytes.contains(&col))
    }

    fn selection(&self, line: usize, text: &[u8]) -> Option<Range<usize>> {
        let visual = self.ed.visual.filter(|_| self.ed.buf().id == self.buffer.id)?;
        let (start, end) = (visual.anchor.min(self.ed.cursor()), visual.anchor.max(self.ed.cursor()));
        let inclusive = usize::from(self.ed.options.global.bytes(opt::selection) != b"exclusive");
        let range = part_in(line, start, Pos { col: end.col + inclusive, ..end })?;
        Some(match visual.kind {
            Kind::Chars => range,
            Kind::Lines => 0..usize::MAX,
            Kind::Block => {
                let &(left, right) = self.block_columns.get_or_init(|| {
                    let [first, second] = [start, end].map(|pos| self.ed.columns_of(pos));
                    let right = if self.ed.win().wanted_column == Some(Pos::MAX_COL) {
                        Pos::MAX_COL
                    } else {
                        (first.end + start.virt).max(second.end + end.virt) - 1
                    };
                    ((first.start + start.virt).min(second.start + end.virt), right)
                });
                self.layout.col_at(text, left).0..(self.layout.col_at(text, right).0 + 1).min(text.len())
            }
        })
    }
}

/// The spans that cover a place which only moves on. A long line can have as many spans as characters.
pub struct Sweep<'a> {
    spans: &'a [Span],
    /// The indexes of those not yet reached, the nearest last.
    ahead: Vec<usize>,
    /// In the order of `spans`, which is that of their layers.
    covering: Vec<usize>,
    next_change: usize,
}

impl<'a> Sweep<'a> {
    pub fn new(spans: &'a [Span]) -> Sweep<'a> {
        let mut ahead: Vec<usize> = (0..spans.len()).collect();
        ahead.sort_unstable_by_key(|&index| std::cmp::Reverse(spans[index].bytes.start));
        Sweep { spans, ahead, covering: Vec::new(), next_change: 0 }
    }

    /// Says whether the spans that cover the place have changed.
    #[inline]
    pub fn advance(&mut self, at: usize) -> bool {
        at >= self.next_change && {
            self.change(at);
            true
        }
    }

    fn change(&mut self, at: usize) {
        while let Some(index) = self.ahead.pop_if(|index| self.spans[*index].bytes.start <= at) {
            if at < self.spans[index].bytes.end {
                self.covering.insert(self.covering.partition_point(|&other| other < index), index);
            }
        }
        self.covering.retain(|&index| at < self.spans[index].bytes.end);
        let next_start = self.ahead.last().map_or(usize::MAX, |&index| self.spans[index].bytes.start);
        self.next_change = self.covering().map(|span| span.bytes.end).fold(next_start, usize::min);
    }

    pub fn covering(&self) -> impl DoubleEndedIterator<Item = &'a Span> {
        self.covering.iter().map(|&index| &self.spans[index])
    }
}
