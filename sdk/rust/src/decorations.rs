//! Highlights, signs and virtual text, which move with the text they are put on.

use crate::{Buffer, Host, Position, Result, Span, Value, dict, list};
use std::ops::Range;

/// A set of decorations that can be cleared together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Namespace(pub i64);

/// One extmark. `group` always names a highlight group.
#[derive(Clone, Debug)]
pub struct Decoration {
    at: Position,
    details: Value,
}

impl Decoration {
    pub fn at(at: Position) -> Self {
        Self { at, details: dict! { "strict" => false } }
    }

    pub fn over(span: Span) -> Self {
        Self::at(span.start).with("end_row", span.end.line.saturating_sub(1)).with("end_col", span.end.column)
    }

    pub fn highlight(span: Span, group: &str) -> Self {
        Self::over(span).with("hl_group", group)
    }

    /// Text after the end of the line.
    pub fn virtual_text(self, text: &str, group: &str) -> Self {
        self.with("virt_text", list![list![text, group]])
    }

    pub fn sign(self, text: &str, group: &str) -> Self {
        self.with("sign_text", text).with("sign_hl_group", group)
    }

    /// Any other entry that `nvim_buf_set_extmark()` takes.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.details.set(key, value);
        self
    }
}

impl Namespace {
    pub fn new(host: &mut Host, name: &str) -> Result<Self> {
        Ok(Self(host.call("nvim_create_namespace", (name,))?.number()?))
    }

    /// Returns the id of the extmark.
    pub fn add(self, host: &mut Host, buffer: Buffer, decoration: Decoration) -> Result<i64> {
        let Decoration { at, details } = decoration;
        host.call("nvim_buf_set_extmark", (buffer, self, at.line.saturating_sub(1), at.column, details))?.number()
    }

    pub fn clear(self, host: &mut Host, buffer: Buffer) -> Result<()> {
        host.call("nvim_buf_clear_namespace", (buffer, self, 0, -1)).map(drop)
    }

    /// Calls `decorate` before a window is drawn, with the lines that it may show. The decorations that it
    /// returns last for that one drawing.
    pub fn on_draw(
        self,
        host: &mut Host,
        decorate: impl Fn(&mut Host, crate::Window, Buffer, Range<usize>) -> Result<Vec<Decoration>> + 'static,
    ) -> Result<()> {
        let on_window = crate::Function::new(host, move |host, given| {
            let (window, buffer) = (crate::Window(given[1].number()?), Buffer(given[2].number()?));
            let end = (given[4].size() + 1).min(buffer.line_count(host)?) + 1;
            for decoration in decorate(host, window, buffer, given[3].size() + 1..end)? {
                self.add(host, buffer, decoration.with("ephemeral", true))?;
            }
            Ok(false)
        });
        host.call("nvim_set_decoration_provider", (self, dict! { "on_win" => on_window })).map(drop)
    }
}
