//! Highlight groups.

use crate::{Host, Result, Value, dict};
use bstr::BString;

/// The look of a group. A colour is `#rrggbb` or a name.
#[derive(Clone, Debug)]
pub struct Highlight(Value);

impl Default for Highlight {
    fn default() -> Self {
        Self(dict! {})
    }
}

impl Highlight {
    pub fn new() -> Self {
        Self::default()
    }

    /// The look of another group.
    pub fn link(group: &str) -> Self {
        Self::new().with("link", group)
    }

    pub fn foreground(self, colour: &str) -> Self {
        self.with("fg", colour)
    }

    pub fn background(self, colour: &str) -> Self {
        self.with("bg", colour)
    }

    pub fn bold(self) -> Self {
        self.with("bold", true)
    }

    pub fn italic(self) -> Self {
        self.with("italic", true)
    }

    pub fn underline(self) -> Self {
        self.with("underline", true)
    }

    /// A look that the user or a colour scheme has given the group stays.
    pub fn unless_set(self) -> Self {
        self.with("default", true)
    }

    /// Any entry that `nvim_set_hl()` takes, such as `ctermfg`.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.0.set(key, value);
        self
    }
}

impl Host {
    pub fn highlight(&mut self, group: &str, look: Highlight) -> Result<()> {
        self.call("nvim_set_hl", (0, group, look.0)).map(drop)
    }

    /// The number of a group, which is made if need be.
    pub fn highlight_id(&mut self, group: impl AsRef<[u8]>) -> Result<usize> {
        Ok(self.call("nvim_get_hl_id_by_name", (group.as_ref(),))?.size())
    }

    /// The number of a group, if there is one of this name.
    pub fn find_highlight(&mut self, group: impl AsRef<[u8]>) -> Result<Option<usize>> {
        Ok(Some(self.call("hlID", (group.as_ref(),))?.size()).filter(|&id| id > 0))
    }

    pub fn highlight_name(&mut self, id: usize) -> Result<BString> {
        Ok(self.call("synIDattr", (id, "name"))?.bytes().into())
    }
}
