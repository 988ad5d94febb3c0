//! The changes made to one slot.

use super::key::State;
use super::{Epoch, Owner};

#[derive(Clone, Copy)]
pub struct Stamp {
    pub owner: Owner,
    /// The plugin that was loading, which may have called the owner's code.
    pub caller: Owner,
    pub epoch: Epoch,
}

impl Stamp {
    pub fn is_by(&self, owners: &[Owner]) -> bool {
        owners.contains(&self.owner) || owners.contains(&self.caller)
    }
}

/// How the ledger keeps a change: with what it replaced, since that is all that a claim can know.
#[derive(Clone)]
pub struct Layer {
    pub stamp: Stamp,
    pub replaced: State,
}

/// The same changes, each with what it left. In this form they can be dropped and reordered.
#[derive(Clone)]
pub struct History {
    pub first: State,
    pub changes: Vec<(Stamp, State)>,
}

impl History {
    pub fn new(layers: &[Layer], current: State) -> History {
        let mut states = layers.iter().map(|layer| layer.replaced.clone()).chain([current.clone()]);
        let first = states.next().unwrap_or(current);
        History { first, changes: layers.iter().map(|layer| layer.stamp).zip(states).collect() }
    }

    /// The layers, and what the slot holds on top of them.
    pub fn into_layers(self) -> (Vec<Layer>, State) {
        let mut current = self.first;
        let layer = |(stamp, left)| Layer { stamp, replaced: std::mem::replace(&mut current, left) };
        (self.changes.into_iter().map(layer).collect(), current)
    }
}
