//! Patterns as the editor uses them: the cache, the options that affect them, and the last search.

mod seek;

pub use seek::{Found, Seek, candidate_lines};

use crate::cache::Cache;
use crate::mode::Kind;
use crate::options::opt;
use crate::{Buffer, Editor, Result, bail};
use std::borrow::Cow;
use std::rc::Rc;
use tenon_pattern::{Captures, Lines, Pattern, Syntax};
use tenon_text::{Pos, Str};

#[derive(Default)]
pub struct Search {
    /// For each substitution whose expression is being evaluated, innermost last: the lines of each group.
    submatches: Vec<Vec<Vec<Str>>>,
    /// The last pattern used: `@/`.
    pub pattern: Str,
    pub last: LastSearch,
    /// The last replacement string, which `~` stands for.
    pub replacement: Str,
    layout_pattern: std::cell::RefCell<(Str, Option<Rc<Pattern>>)>,
    cache: Cache<Syntax, Rc<Pattern>>,
}

/// What `n`, `\/` and `\&` repeat.
#[derive(Clone, Default)]
pub struct LastSearch {
    pub searched: Str,
    pub substituted: Str,
    pub offset: Offset,
    /// As after `*`.
    pub ignores_smartcase: bool,
}

/// What follows the pattern of a search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Offset {
    #[default]
    None,
    Lines(isize),
    Start(isize),
    End(isize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternUse {
    Search,
    Substitute,
    /// As for `:global`.
    Both,
}

/// A buffer as a pattern sees it.
pub struct BufferLines<'a> {
    pub ed: &'a Editor,
    pub buffer: &'a Buffer,
}

impl Lines for BufferLines<'_> {
    fn line_count(&self) -> usize {
        self.buffer.line_count()
    }

    fn line(&self, line: usize) -> Cow<'_, [u8]> {
        self.buffer.text().peek(line)
    }

    fn cursor(&self) -> Option<Pos> {
        Some(self.ed.win().cursor)
    }

    fn mark(&self, name: char) -> Option<Pos> {
        self.buffer.marks.get(name)
    }

    fn in_visual(&self, at: Pos) -> bool {
        let active = self.ed.visual.filter(|_| self.ed.buf().id == self.buffer.id);
        let active = active.map(|visual| (visual.anchor, self.ed.cursor(), visual.kind, self.ed.wanted_column()));
        let last = self.buffer.marks.visual.map(|last| (last.anchor, last.cursor, last.kind, last.wanted_column));
        let Some((anchor, cursor, kind, wanted)) = active.or(last) else { return false };
        let (start, end) = (anchor.min(cursor), anchor.max(cursor));
        let exclusive = self.ed.string(opt::selection) == "exclusive";
        (start.line..=end.line).contains(&at.line)
            && match kind {
                Kind::Lines => true,
                Kind::Chars => start <= at && (at < end || at == end && !exclusive),
                Kind::Block => {
                    let (first, second) = (self.columns(start), self.columns(end));
                    let right = if wanted == Pos::MAX_COL { wanted } else { first.end.max(second.end) };
                    (first.start.min(second.start)..right - usize::from(exclusive)).contains(&self.virtual_col(at))
                }
            }
    }

    fn virtual_col(&self, at: Pos) -> usize {
        self.columns(at).start
    }
}

impl BufferLines<'_> {
    fn columns(&self, at: Pos) -> std::ops::Range<usize> {
        self.ed.line_layout(self.ed.win()).virtual_columns(&self.buffer.line(at.line), at.col)
    }
}

impl Editor {
    pub fn compile(&mut self, source: &[u8], syntax: Syntax) -> Result<Rc<Pattern>> {
        let Search { cache, replacement, .. } = &self.search;
        cache.get_or_make(syntax, source, || {
            let pattern = Pattern::new(source, syntax, replacement)?;
            let may_keep = !pattern.has_last_substitute;
            Ok((Rc::new(pattern), may_keep))
        })
    }

    /// As a script's pattern: always 'magic', and never 'smartcase'.
    pub fn pattern(&mut self, source: &[u8], ignore_case: bool) -> Result<Rc<Pattern>> {
        self.compile(source, Syntax { magic: true, ignore_case })
    }

    /// Like [`Editor::pattern`], for code that lays text out and can change nothing. The last one is kept.
    pub(crate) fn layout_pattern(&self, source: &Str) -> Option<Rc<Pattern>> {
        let mut kept = self.search.layout_pattern.borrow_mut();
        if kept.0 != *source {
            let pattern = Pattern::new(source, Syntax { magic: true, ignore_case: false }, b"");
            *kept = (source.clone(), pattern.ok().map(Rc::new));
        }
        kept.1.clone()
    }

    /// As a typed pattern: under 'magic', 'ignorecase' and 'smartcase'.
    pub fn typed_pattern(&mut self, source: &[u8]) -> Result<Rc<Pattern>> {
        let ignore_case =
            self.flag(opt::ignorecase) && !(self.flag(opt::smartcase) && tenon_pattern::has_uppercase(source));
        self.compile(source, Syntax { magic: self.flag(opt::magic), ignore_case })
    }

    #[inline]
    pub fn pattern_context(&self) -> tenon_pattern::Context<'_> {
        let (ident, fname) = (&self.options.ident_chars, &self.options.fname_chars);
        tenon_pattern::Context {
            keyword: &self.buf().keyword_chars,
            ident,
            fname,
            interrupt: &self.interrupt,
            cursor: Some(self),
        }
    }

    #[inline]
    pub fn find_in_str(&self, pattern: &Pattern, text: &[u8], start: usize) -> Result<Option<Captures>> {
        Ok(pattern.find_in_str(text, start, &self.pattern_context())?)
    }

    pub fn matches(&self, pattern: &Pattern, text: &[u8]) -> bool {
        matches!(self.find_in_str(pattern, text, 0), Ok(Some(_)))
    }

    /// Makes `pattern` the last search, as `:let @/ = ...` does.
    pub fn set_search_pattern(&mut self, pattern: Str) {
        self.remember_pattern(pattern, PatternUse::Search);
        self.last_search_mut().offset = Offset::None;
        self.set_vvar("searchforward", 1);
    }

    pub fn last_search_mut(&mut self) -> &mut LastSearch {
        self.preserve_for_caller();
        &mut self.search.last
    }

    /// Notes a pattern that the user gave, and highlights its matches again.
    pub fn remember_pattern(&mut self, pattern: Str, used_for: PatternUse) {
        let last = self.last_search_mut();
        if used_for != PatternUse::Substitute {
            last.searched = pattern.clone();
        }
        if used_for != PatternUse::Search {
            last.substituted = pattern.clone();
        }
        last.ignores_smartcase = false;
        self.search.pattern = pattern;
        self.set_vvar("hlsearch", crate::Value::flag(self.flag(opt::hlsearch)));
    }

    /// The last pattern used, compiled as it was then.
    pub fn last_pattern(&mut self) -> Result<Rc<Pattern>> {
        let source = self.search.pattern.clone();
        match (source.is_empty(), self.search.last.ignores_smartcase) {
            (true, _) => bail!("E35: No previous regular expression"),
            (_, true) => {
                self.compile(&source, Syntax { magic: self.flag(opt::magic), ignore_case: self.flag(opt::ignorecase) })
            }
            _ => self.typed_pattern(&source),
        }
    }

    /// The line of an Ex address `/pattern/` or `?pattern?`, counted from the line after or before `from`.
    pub fn search_line(&mut self, source: &[u8], from: usize, forward: bool) -> Result<usize> {
        let pattern = if source.is_empty() { self.last_pattern()? } else { self.typed_pattern(source)? };
        let source = if source.is_empty() { self.search.pattern.clone() } else { source.into() };
        if !self.modifiers.has(crate::ex::Modifier::KEEPPATTERNS) {
            self.set_search_pattern(source.clone());
            self.set_vvar("searchforward", crate::Value::flag(forward));
        }
        let seek = Seek { forward, wraps: self.flag(opt::wrapscan), ..Seek::default() };
        let from = Pos::new(from, if forward { Pos::MAX_COL } else { 0 });
        Ok(self.seek(&pattern, from, seek)?.ok_or_else(|| seek.not_found(&source))?.pos.line)
    }
}

/// How many matches there are, and where a position lies among them.
#[derive(Default)]
pub struct MatchCount {
    pub total: i64,
    /// The number of the last one that starts at the position or before it.
    pub current: i64,
    /// Whether the position is inside that one.
    pub is_exact: bool,
}

impl Editor {
    /// While `action` runs, [`Editor::submatch`] gives the lines of these groups.
    pub fn with_submatches<T>(&mut self, groups: Vec<Vec<Str>>, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.search.submatches.push(groups);
        let result = action(self);
        self.search.submatches.pop();
        result
    }

    pub fn submatch(&self, group: usize) -> &[Str] {
        self.search.submatches.last().and_then(|groups| groups.get(group)).map_or(&[], Vec::as_slice)
    }

    /// It stops at one more than `limit`, unless that is 0.
    pub fn count_matches(&mut self, pattern: &Pattern, at: Pos, limit: i64) -> Result<MatchCount> {
        let (mut from, mut count) = (Pos::default(), MatchCount::default());
        for line in self.candidate_lines(pattern, 1..self.buf().line_count() + 1) {
            self.check_interrupt()?;
            while line >= from.line
                && let Some(found) = self.next_in_line(pattern, line, from)?
            {
                (from, count.total) = (found.pos, count.total + 1);
                if found.pos <= at {
                    (count.current, count.is_exact) = (count.total, at < found.matched.end);
                }
                if limit > 0 && count.total > limit {
                    return Ok(count);
                }
            }
        }
        Ok(count)
    }
}

impl tenon_pattern::CursorColumns for Editor {
    fn byte_column(&self) -> usize {
        self.cursor().col + 1
    }

    fn screen_column(&self) -> usize {
        self.columns_of(self.cursor()).start + 1
    }
}
