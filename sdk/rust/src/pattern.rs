//! Vim patterns, compiled once by the editor.

use crate::function::Handle;
use crate::host::slot;
use crate::{Buffer, Host, Position, Result, Span};
use bstr::BString;
use std::ops::Range;
use std::rc::Rc;
use tenon_abi::{TENON_EXTERNAL_GROUPS, TENON_IGNORE_CASE, TENON_OK, TenonBytes, TenonMatch};

#[derive(Clone, Debug)]
pub struct Pattern(Rc<Handle>);

#[derive(Clone, Copy, Debug, Default)]
pub struct PatternOptions<'a> {
    pub ignore_case: bool,
    /// Allows `\z(` and `\z1`.
    pub external_groups: bool,
    /// In the form of 'iskeyword'; when empty, the buffer's applies.
    pub keyword_chars: &'a [u8],
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Match(TenonMatch);

impl Pattern {
    /// Compiles `source` with 'magic' on and 'ignorecase' off.
    pub fn new(host: &mut Host, source: impl AsRef<[u8]>) -> Result<Self> {
        Self::with_options(host, source, PatternOptions::default())
    }

    pub fn with_options(host: &mut Host, source: impl AsRef<[u8]>, options: PatternOptions<'_>) -> Result<Self> {
        let flag = |wanted: bool, flag: u32| if wanted { flag } else { 0 };
        let flags = flag(options.ignore_case, TENON_IGNORE_CASE) | flag(options.external_groups, TENON_EXTERNAL_GROUPS);
        let (source, keyword_chars) = (TenonBytes::new(source.as_ref()), TenonBytes::new(options.keyword_chars));
        let mut handle = 0;
        let status = slot!(host, pattern_compile, source, flags, keyword_chars, &mut handle);
        host.check(status)?;
        Ok(Self(Handle::keep(host, handle)))
    }

    pub fn is_match(&self, host: &mut Host, text: &[u8]) -> Result<bool> {
        Ok(self.find(host, text, 0)?.is_some())
    }

    /// The first match in `text` from byte `from` on. What lies before still counts for `^`, `\<` and look-behind.
    pub fn find(&self, host: &mut Host, text: &[u8], from: usize) -> Result<Option<Match>> {
        let mut found = Match::default();
        Ok(self.find_into(host, text, from, &mut found)?.then_some(found))
    }

    /// [`Pattern::find`] for a loop: a match is large, and this neither makes nor moves one.
    #[inline]
    pub fn find_into(&self, host: &mut Host, text: &[u8], from: usize, found: &mut Match) -> Result<bool> {
        let status = slot!(host, pattern_match, self.0.0, TenonBytes::new(text), from, &mut found.0);
        host.check(status).map(|()| status == TENON_OK)
    }

    /// The first match that begins in the line of `from`, from its column on. `external` has the texts of `\z1` and on.
    pub fn search(
        &self,
        host: &mut Host,
        buffer: Buffer,
        from: Position,
        external: &[BString],
    ) -> Result<Option<Match>> {
        let mut found = Match::default();
        Ok(self.search_into(host, buffer, from, external, &mut found)?.then_some(found))
    }

    /// [`Pattern::search`] for a loop, as [`Pattern::find_into`] is.
    #[inline]
    pub fn search_into(
        &self,
        host: &mut Host,
        buffer: Buffer,
        from: Position,
        external: &[BString],
        found: &mut Match,
    ) -> Result<bool> {
        let external: Vec<_> = external.iter().map(|text| TenonBytes::new(text)).collect();
        let status =
            slot!(host, pattern_search, self.0.0, buffer.0, from, external.as_ptr(), external.len(), &mut found.0);
        host.check(status).map(|()| status == TENON_OK)
    }
}

impl Match {
    pub fn span(&self) -> Span {
        self.0.groups[0]
    }

    /// The bytes of a match in a string.
    pub fn range(&self) -> Range<usize> {
        self.span().start.column..self.span().end.column
    }

    /// Group `\1` to `\9`, if it took part.
    pub fn group(&self, number: usize) -> Option<Span> {
        self.0.groups.get(number).copied().filter(|span| span.start.line > 0)
    }

    /// The `number`th `\z(` group, if it took part.
    pub fn external_group(&self, number: usize) -> Option<Span> {
        self.0.external.get(number).copied().filter(|span| span.start.line > 0)
    }
}
