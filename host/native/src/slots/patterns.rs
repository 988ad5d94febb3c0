//! Slots for patterns.

use super::slots;
use super::text::{buffer, check_line};
use crate::frame::Frame;
use crate::generation::{CompiledPattern, Held};
use std::ops::Range;
use std::rc::Rc;
use tenon_abi::*;
use tenon_editor::search::BufferLines;
use tenon_editor::{Buffer, Editor, Error, Pos, Result, Str, bail};
use tenon_pattern::Context;
use tenon_text::chars::CharSet;

fn compiled(frame: &Frame<'_>, handle: TenonPattern) -> Result<Rc<CompiledPattern>> {
    match frame.generation.held(handle)? {
        Held::Pattern(compiled) => Ok(compiled),
        Held::Function(_) => bail!("Handle {handle} is not a pattern"),
    }
}

fn context<'a>(ed: &'a Editor, buffer: &'a Buffer, compiled: &'a CompiledPattern) -> Context<'a> {
    Context { keyword: compiled.keyword_chars.as_ref().unwrap_or(&buffer.keyword_chars), ..ed.pattern_context() }
}

#[inline]
fn span_in_string(range: Option<Range<usize>>) -> TenonSpan {
    span_in_buffer(range.map(|range| (Pos::new(1, range.start), Pos::new(1, range.end))))
}

#[inline]
fn span_in_buffer(span: Option<(Pos, Pos)>) -> TenonSpan {
    let position = |pos: Pos| TenonPosition::new(pos.line, pos.col);
    span.map(|(start, end)| TenonSpan { start: position(start), end: position(end) }).unwrap_or_default()
}

/// Writes each span in its place, since a match is too large to build and then copy.
///
/// # Safety
/// `result` may be written to.
#[inline]
unsafe fn fill(result: *mut TenonMatch, group: impl Fn(usize) -> TenonSpan, external: impl Fn(usize) -> TenonSpan) {
    for index in 0..TenonMatch::default().groups.len() {
        // SAFETY: as the caller promises, and both arrays have this index.
        unsafe { ((*result).groups[index], (*result).external[index]) = (group(index), external(index)) };
    }
}

slots! {
    fn compile(frame, source: TenonBytes, flags: u32, keyword_chars: TenonBytes, handle: *mut TenonPattern) -> TenonStatus {
        frame.attempt(|frame| {
            let pattern = frame.ed.pattern(source.as_slice(), flags & TENON_IGNORE_CASE != 0)?;
            if flags & TENON_EXTERNAL_GROUPS == 0 && pattern.uses_externals() {
                bail!("E66: \\z( not allowed here");
            }
            let keyword_chars = match keyword_chars.as_slice() {
                [] => None,
                spec => Some(CharSet::parse(spec).ok_or_else(|| Error::invalid_argument(spec))?),
            };
            *handle = frame.lend_handle(Held::Pattern(Rc::new(CompiledPattern { pattern, keyword_chars })));
            Ok(TENON_OK)
        })
    }

    fn find_in_text(frame, handle: TenonPattern, text: TenonBytes, from: usize, result: *mut TenonMatch) -> TenonStatus {
        frame.attempt(|frame| {
            let (compiled, ed) = (compiled(frame, handle)?, &*frame.ed);
            if from > text.length {
                return Ok(TENON_NO_MATCH);
            }
            let found = compiled.pattern.find_in_str(text.as_slice(), from, &context(ed, ed.buf(), &compiled))?;
            let Some(found) = found else { return Ok(TENON_NO_MATCH) };
            fill(result, |group| span_in_string(found.group(group)), |group| span_in_string(found.external_group(group)));
            Ok(TENON_OK)
        })
    }

    fn find_in_buffer(
        frame, handle: TenonPattern, number: TenonBuffer, from: TenonPosition,
        external: *const TenonBytes, external_count: usize, result: *mut TenonMatch
    ) -> TenonStatus {
        frame.attempt(|frame| {
            let (compiled, ed) = (compiled(frame, handle)?, &*frame.ed);
            let buffer = buffer(ed, number)?;
            check_line(buffer, from.line)?;
            if from.column > 0 && from.column > buffer.text().line_len(from.line) {
                return Ok(TENON_NO_MATCH);
            }
            let external: Vec<Str> = borrow_slice(external, external_count).iter().map(|text| text.as_slice().into()).collect();
            let (lines, from) = (BufferLines { ed, buffer }, Pos::new(from.line, from.column));
            let found = compiled.pattern.find_with_externals(&lines, from, &external, &context(ed, buffer, &compiled))?;
            let Some(found) = found else { return Ok(TENON_NO_MATCH) };
            fill(result, |group| span_in_buffer(found.group(group)), |group| span_in_buffer(found.external_group(group)));
            Ok(TENON_OK)
        })
    }
}
