//! Linking and clearing groups, as `:highlight` does.

use super::GroupId;
use crate::extmarks::Namespace;
use crate::owner::Context;
use crate::{Editor, Result, bail};
use rustc_hash::FxHashMap;

/// Where each group got the link that clearing it goes back to.
#[derive(Default)]
struct DefaultLinkOrigins(FxHashMap<GroupId, Context>);

impl Editor {
    /// The group that a command names, which is made if it is new. Vim only warns of odd characters in the name.
    pub fn group_named(&mut self, name: &[u8]) -> Result<GroupId> {
        match self.highlights.intern(name) {
            Err(error) if error.message.starts_with(b"E5248") && !name.is_empty() && !self.speaks_neovim() => {
                if name.iter().any(u8::is_ascii_control) {
                    bail!("E669: Unprintable character in group name");
                }
                self.warn("W18: Invalid character in group name");
                Ok(self.highlights.add(name, None))
            }
            found => found,
        }
    }

    /// `:highlight link`. A group that has settings of its own is linked only with `force`.
    pub fn link_highlight(&mut self, id: GroupId, to: &[u8], is_default: bool, force: bool) -> Result<()> {
        let target = (to != b"NONE").then(|| self.group_named(to)).transpose()?;
        let mut definition = self.highlight(id).clone();
        if is_default && (force || definition.default_link.is_none()) {
            definition.default_link = target;
            let context = self.context;
            self.state::<DefaultLinkOrigins>().0.insert(id, context);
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
                let cleared = (!is_built_in).then(|| definition.cleared());
                // Only the place that `:verbose` names is the earlier one: who owns the change is not.
                let origin = self.state::<DefaultLinkOrigins>().0.get(&id).copied().unwrap_or(self.context);
                let context = Context { script: origin.script, line: origin.line, ..self.context };
                self.with_context(context, |ed| ed.set_highlight(Namespace::GLOBAL, id, cleared));
            }
        }
    }
}
