//! Highlights, signs and virtual text, which move with the text they are put on.

use crate::{Buffer, Host, Position, Result, Span, Value, dict, list};
use std::ops::Range;
use std::rc::Rc;

/// A set of decorations that can be cleared together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Namespace(pub i64);

/// One extmark. `group` always names a highlight group.
#[derive(Clone, Debug)]
pub struct Decoration {
    at: Position,
    end: Option<Position>,
    /// In the order given: a later entry overrules an earlier one.
    details: Rc<Vec<(&'static str, Value)>>,
}

impl Decoration {
    pub fn at(at: Position) -> Self {
        Self { at, end: None, details: Rc::default() }
    }

    pub fn over(span: Span) -> Self {
        Self { end: Some(span.end), ..Self::at(span.start) }
    }

    pub fn highlight(span: Span, group: &str) -> Self {
        Self::over(span).with("hl_group", group)
    }

    /// The same look over another span. This is cheaper than describing it again.
    pub fn again(&self, span: Span) -> Self {
        Self { at: span.start, end: Some(span.end), details: Rc::clone(&self.details) }
    }

    /// Text after the end of the line.
    pub fn virtual_text(self, text: &str, group: &str) -> Self {
        self.with("virt_text", list![list![text, group]])
    }

    pub fn sign(self, text: &str, group: &str) -> Self {
        self.with("sign_text", text).with("sign_hl_group", group)
    }

    /// Any entry that `nvim_buf_set_extmark()` takes, other than a position.
    pub fn with(mut self, key: &'static str, value: impl Into<Value>) -> Self {
        Rc::make_mut(&mut self.details).push((key, value.into()));
        self
    }

    fn options(&self) -> Value {
        Value::Dict(self.details.iter().map(|(key, value)| ((*key).into(), value.clone())).collect())
    }
}

fn row(position: Position) -> usize {
    position.line.saturating_sub(1)
}

impl Namespace {
    pub fn new(host: &mut Host, name: &str) -> Result<Self> {
        Ok(Self(host.call("nvim_create_namespace", (name,))?.number()?))
    }

    /// Returns the id of the extmark.
    pub fn add(self, host: &mut Host, buffer: Buffer, decoration: Decoration) -> Result<i64> {
        let (at, mut options) = (decoration.at, decoration.options());
        options.set("strict", false);
        if let Some(end) = decoration.end {
            options.set("end_row", row(end));
            options.set("end_col", end.column);
        }
        host.call("nvim_buf_set_extmark", (buffer, self, row(at), at.column, options))?.number()
    }

    /// In one call, which describes each look once: a screen has hundreds of decorations and few looks.
    fn draw(self, host: &mut Host, buffer: Buffer, decorations: &[Decoration]) -> Result<()> {
        let (mut looks, mut marks) = (Vec::<&Decoration>::new(), Vec::new());
        for decoration @ Decoration { at, end, details } in decorations {
            let shared = looks.iter().position(|known| Rc::ptr_eq(&known.details, details));
            let look =
                shared.or_else(|| looks.iter().position(|known| known.details == *details)).unwrap_or_else(|| {
                    looks.push(decoration);
                    looks.len() - 1
                });
            let end = end.unwrap_or(Position::new(0, 0));
            for number in [look, at.line, at.column, end.line, end.column] {
                marks.extend(u32::try_from(number).unwrap_or(u32::MAX).to_le_bytes());
            }
        }
        let looks: Value = looks.into_iter().map(Decoration::options).collect();
        host.call("draw_marks", (buffer, self, looks, Value::Blob(marks))).map(drop)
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
            let decorations = decorate(host, window, buffer, given[3].size() + 1..end)?;
            self.draw(host, buffer, &decorations)?;
            Ok(false)
        });
        host.call("nvim_set_decoration_provider", (self, dict! { "on_win" => on_window })).map(drop)
    }
}
