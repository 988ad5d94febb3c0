//! Linking and clearing groups, as `:highlight` does.

use super::GroupId;
use crate::extmarks::Namespace;
use crate::{Editor, Result, bail};

impl Editor {
    /// `:highlight link`. A group that has settings of its own is linked only with `force`.
    pub fn link_highlight(&mut self, id: GroupId, to: &[u8], is_default: bool, force: bool) -> Result<()> {
        let target = (to != b"NONE").then(|| self.highlights.intern(to)).transpose()?;
        let mut definition = self.highlight(id).clone();
        if is_default && (force || definition.default_link.is_none()) {
            definition.default_link = target;
        }
        let is_taken = definition.has_look() || (is_default && definition.link.is_some());
        if force || !is_taken || target.is_none() {
            (definition.link, definition.is_default) = (target, is_default);
        } else if !is_default && self.context.script == 0 {
            bail!("E414: Group has settings, highlight link ignored");
        }
        self.set_highlight(Namespace::GLOBAL, id, Some(definition));
        Ok(())
    }

    /// Gives every group its default.
    pub fn clear_highlights(&mut self) {
        self.variables.global.remove("colors_name");
        for id in self.highlights.all() {
            if let Some(definition) = self.highlights.set_in(Namespace::GLOBAL, id) {
                let is_built_in = self.highlights.group(id).is_some_and(|group| group.built_in.is_some());
                self.set_highlight(Namespace::GLOBAL, id, (!is_built_in).then(|| definition.cleared()));
            }
        }
    }
}
