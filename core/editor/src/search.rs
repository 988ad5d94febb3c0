//! Patterns as the editor uses them: the cache, the options that affect them, and the last search.

use crate::options::opt;
use crate::{Buffer, Editor, Result, bail};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tenon_pattern::{Captures, Lines, Pattern, Syntax};
use tenon_text::{Pos, Str};

const CACHED_PATTERNS: usize = 4096;

#[derive(Default)]
pub struct Search {
    /// The last pattern used: `@/`.
    pub pattern: Str,
    /// The last replacement string, which `~` stands for.
    pub replacement: Str,
    /// Indexed by 'magic' and 'ignorecase'.
    cache: [[FxHashMap<Str, Rc<Pattern>>; 2]; 2],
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

    fn line(&self, line: usize) -> Str {
        self.buffer.line(line)
    }

    fn cursor(&self) -> Option<Pos> {
        Some(self.ed.win().cursor)
    }

    fn mark(&self, name: char) -> Option<Pos> {
        self.buffer.marks.get(name)
    }
}

impl Editor {
    pub fn compile(&mut self, source: &[u8], syntax: Syntax) -> Result<Rc<Pattern>> {
        let cache = &mut self.search.cache[usize::from(syntax.magic)][usize::from(syntax.ignore_case)];
        if let Some(pattern) = cache.get(source) {
            return Ok(pattern.clone());
        }
        let pattern = Rc::new(Pattern::new(source, syntax, &self.search.replacement)?);
        if cache.len() >= CACHED_PATTERNS {
            cache.clear();
        }
        if !source.contains(&b'~') {
            cache.insert(source.into(), pattern.clone());
        }
        Ok(pattern)
    }

    /// As a script's pattern: always 'magic', and never 'smartcase'.
    pub fn pattern(&mut self, source: &[u8], ignore_case: bool) -> Result<Rc<Pattern>> {
        self.compile(source, Syntax { magic: true, ignore_case })
    }

    /// As a typed pattern: under 'magic', 'ignorecase' and 'smartcase'.
    pub fn typed_pattern(&mut self, source: &[u8]) -> Result<Rc<Pattern>> {
        let ignore_case =
            self.flag(opt::ignorecase) && !(self.flag(opt::smartcase) && tenon_pattern::has_uppercase(source));
        self.compile(source, Syntax { magic: self.flag(opt::magic), ignore_case })
    }

    pub fn pattern_context(&self) -> tenon_pattern::Context<'_> {
        let (ident, fname) = (&self.options.ident_chars, &self.options.fname_chars);
        tenon_pattern::Context { keyword: &self.buf().keyword_chars, ident, fname, interrupt: &self.interrupt }
    }

    pub fn find_in_str(&self, pattern: &Pattern, text: &[u8], start: usize) -> Result<Option<Captures>> {
        Ok(pattern.find_in_str(text, start, &self.pattern_context())?)
    }

    pub fn matches(&self, pattern: &Pattern, text: &[u8]) -> bool {
        matches!(self.find_in_str(pattern, text, 0), Ok(Some(_)))
    }

    pub fn set_search_pattern(&mut self, pattern: Str) {
        self.search.pattern = pattern;
        self.set_vvar("searchforward", 1);
        self.set_vvar("hlsearch", crate::Value::flag(self.flag(opt::hlsearch)));
    }

    /// The line of an Ex address `/pattern/` or `?pattern?`, counted from the line after or before `from`.
    pub fn search_line(&mut self, source: &[u8], from: usize, forward: bool) -> Result<usize> {
        let source = if source.is_empty() { self.search.pattern.clone() } else { source.into() };
        if source.is_empty() {
            bail!("E35: No previous regular expression");
        }
        if !self.modifiers.has(crate::ex::Modifier::KEEPPATTERNS) {
            self.set_search_pattern(source.clone());
        }
        let pattern = self.typed_pattern(&source)?;
        let (count, wraps) = (self.buf().line_count(), self.flag(opt::wrapscan));
        let lines = BufferLines { ed: self, buffer: self.buf() };
        let reach = if wraps {
            count
        } else if forward {
            count.saturating_sub(from)
        } else {
            from.saturating_sub(1)
        };
        for step in 1..=reach {
            let line =
                if forward { (from + step - 1) % count } else { (from.max(1) + 2 * count - step - 1) % count } + 1;
            if let Some(found) = pattern.find_in_lines(&lines, Pos::new(line, 0), &self.pattern_context())? {
                return Ok(found.start.line);
            }
        }
        match (wraps, forward) {
            (true, _) => bail!("E486: Pattern not found: {source}"),
            (_, true) => bail!("E385: Search hit BOTTOM without match for: {source}"),
            _ => bail!("E384: Search hit TOP without match for: {source}"),
        }
    }
}
