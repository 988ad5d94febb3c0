//! Reading and editing buffers.

use crate::host::slot;
use crate::{Host, Result, Span};
use bstr::{BStr, BString};
use std::ops::Range;
use tenon_abi::TenonBytes;

/// A buffer by its number. Using one that was wiped out is an error. Lines count from 1.
/// All the edits made for one command or key are one undo step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Buffer(pub i64);

impl Host {
    #[inline]
    pub fn current_buffer(&mut self) -> Buffer {
        Buffer(slot!(self, current_buffer))
    }

    /// All of them, the unlisted ones too.
    pub fn buffers(&mut self) -> Result<Vec<Buffer>> {
        self.call("nvim_list_bufs", ())?.items().iter().map(|number| number.number().map(Buffer)).collect()
    }

    /// A new unlisted buffer that belongs to no file.
    pub fn scratch_buffer(&mut self) -> Result<Buffer> {
        Ok(Buffer(self.call("nvim_create_buf", (false, true))?.number()?))
    }
}

impl Buffer {
    pub fn exists(self, host: &mut Host) -> Result<bool> {
        Ok(host.call("bufexists", (self,))?.is_truthy())
    }

    /// The full path of the buffer's file; empty if it has none.
    pub fn name(self, host: &mut Host) -> Result<BString> {
        Ok(host.call("nvim_buf_get_name", (self,))?.bytes().into())
    }

    /// The name as the user sees it, which is relative where it can be.
    pub fn short_name(self, host: &mut Host) -> Result<BString> {
        Ok(host.call("bufname", (self,))?.bytes().into())
    }

    pub fn is_loaded(self, host: &mut Host) -> Result<bool> {
        Ok(host.call("bufloaded", (self,))?.is_truthy())
    }

    pub fn is_listed(self, host: &mut Host) -> Result<bool> {
        Ok(host.call("buflisted", (self,))?.is_truthy())
    }

    #[inline]
    pub fn line_count(self, host: &mut Host) -> Result<usize> {
        let mut count = 0;
        let status = slot!(host, line_count, self.0, &mut count);
        host.check(status).map(|()| count)
    }

    /// A number that grows with each change.
    #[inline]
    pub fn changed_tick(self, host: &mut Host) -> Result<u64> {
        let mut tick = 0;
        let status = slot!(host, changed_tick, self.0, &mut tick);
        host.check(status).map(|()| tick)
    }

    /// One line, borrowed until the host is used again.
    #[inline]
    pub fn line(self, host: &mut Host, line: usize) -> Result<&BStr> {
        let mut text = TenonBytes::EMPTY;
        let status = slot!(host, line, self.0, line, &mut text);
        host.check(status)?;
        // SAFETY: the loan lasts until the next call on the context, which the borrow of `host` rules out.
        Ok(BStr::new(unsafe { text.as_slice() }))
    }

    /// Copies of those of `lines` that exist.
    pub fn lines(self, host: &mut Host, lines: Range<usize>) -> Result<Vec<BString>> {
        let end = lines.end.min(self.line_count(host)? + 1);
        (lines.start..end).map(|line| self.line(host, line).map(BString::from)).collect()
    }

    pub fn all_lines(self, host: &mut Host) -> Result<Vec<BString>> {
        self.lines(host, 1..usize::MAX)
    }

    /// Replaces `lines`; an empty range inserts before its start.
    pub fn set_lines(self, host: &mut Host, lines: Range<usize>, new: &[impl AsRef<[u8]>]) -> Result<()> {
        let new: Vec<_> = new.iter().map(|line| TenonBytes::new(line.as_ref())).collect();
        let status = slot!(host, set_lines, self.0, lines.start, lines.len(), new.as_ptr(), new.len());
        host.check(status)
    }

    pub fn set_all_lines(self, host: &mut Host, new: &[impl AsRef<[u8]>]) -> Result<()> {
        let end = self.line_count(host)? + 1;
        self.set_lines(host, 1..end, new)
    }

    pub fn append_line(self, host: &mut Host, text: impl AsRef<[u8]>) -> Result<()> {
        let end = self.line_count(host)? + 1;
        self.set_lines(host, end..end, &[text])
    }

    /// Replaces `span`; a line feed in `text` breaks the line.
    pub fn set_text(self, host: &mut Host, span: Span, text: impl AsRef<[u8]>) -> Result<()> {
        let status = slot!(host, set_text, self.0, span, TenonBytes::new(text.as_ref()));
        host.check(status)
    }

    /// The text of `span`, with line feeds between its lines.
    pub fn text(self, host: &mut Host, span: Span) -> Result<BString> {
        let mut text = BString::default();
        for number in span.start.line..=span.end.line {
            let line = self.line(host, number)?;
            let end = if number == span.end.line { span.end.column.min(line.len()) } else { line.len() };
            let start = if number == span.start.line { span.start.column.min(end) } else { 0 };
            text.extend_from_slice(&line[start..end]);
            text.extend((number < span.end.line).then_some(b'\n'));
        }
        Ok(text)
    }
}
