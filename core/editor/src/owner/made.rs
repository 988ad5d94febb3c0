//! Who made a buffer or a floating window.

use super::Owner;
use super::history::Stamp;
use crate::autocmd::Event;
use crate::{Editor, States};

/// Kept among the states of what a plugin made.
#[derive(Clone, Copy, Default)]
pub struct Made {
    stamp: Stamp,
    /// Whether it was made without being asked for, so that the plugin will make it again.
    pub at_start: bool,
}

/// Marks a view whose plugin has been reloaded. It gives way to a buffer that is given its name.
#[derive(Default)]
pub struct Superseded;

impl Made {
    pub fn by(states: &States, owners: &[Owner]) -> Option<Made> {
        states.get::<Made>().copied().filter(|made| made.stamp.is_by(owners))
    }
}

impl Editor {
    /// The first states of something that the running code makes.
    pub(crate) fn states_with_maker(&self) -> States {
        let (stamp, mut states) = (self.stamp(self.author()), States::default());
        if stamp.owner != Owner::USER {
            let is_entering =
                self.autocmds.running.iter().any(|own| matches!(own.event, Event::VimEnter | Event::UIEnter));
            let at_start = is_entering || stamp.caller != Owner::USER || self.is_replaying();
            *states.get_mut() = Made { stamp, at_start };
        }
        states
    }
}
