//! Running a row of the command table from the editor's own code, with no script engine in between.

use super::{Head, Modifiers, RangeSpec, Statement};
use crate::{Editor, Result, Str};

/// A command and what it is given. Nothing in the argument can start a second command.
#[derive(Clone, Copy, Debug, Default)]
pub struct Call<'a> {
    name: &'a str,
    /// A count is a range of one address.
    range: (Option<usize>, Option<usize>),
    bang: bool,
    argument: &'a [u8],
}

impl<'a> Call<'a> {
    pub const fn new(name: &'a str) -> Self {
        Call { name, range: (None, None), bang: false, argument: b"" }
    }

    pub const fn count(self, count: Option<usize>) -> Self {
        Call { range: (None, count), ..self }
    }

    pub const fn lines(self, first: usize, last: usize) -> Self {
        Call { range: (Some(first), Some(last)), ..self }
    }

    pub const fn bang(self) -> Self {
        Call { bang: true, ..self }
    }

    pub const fn argument(self, argument: &'a [u8]) -> Self {
        Call { argument, ..self }
    }
}

impl Editor {
    /// A plugin that has replaced the command, or that is yet to be loaded for it, is run as if it had been typed.
    pub fn invoke(&mut self, call: Call<'_>) -> Result<()> {
        let range = Vec::from_iter([call.range.0, call.range.1].into_iter().flatten().map(|n| n.to_string())).join(",");
        let after_name: &[u8] = if call.bang { b"! " } else { b" " };
        let text = Str::concat(&[range.as_bytes(), call.name.as_bytes(), after_name, call.argument]);
        let head = Head {
            modifiers: Modifiers::default(),
            range: RangeSpec::parse(range.as_bytes()).0,
            name: call.name.into(),
            command: self.commands.builtin(call.name.as_bytes()),
            modifiers_end: 0,
            name_start: range.len(),
            name_end: range.len() + call.name.len(),
        };
        Statement::whole(head, &text[..text.len() - usize::from(call.argument.is_empty())]).run(self).map(drop)
    }
}
