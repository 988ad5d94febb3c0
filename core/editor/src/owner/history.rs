//! The changes made to one slot.

use super::key::{Key, State};
use super::{Epoch, Owner};
use std::rc::Rc;

#[derive(Clone, Copy, Default)]
pub struct Stamp {
    pub owner: Owner,
    /// The plugin that was loading, which may have called the owner's code.
    pub caller: Owner,
    /// The plugin whose code it was, where the owner called that unseen.
    pub author: Owner,
    pub epoch: Epoch,
    /// The place in the load order of the autocommand that made the change, or 0.
    pub rank: Epoch,
    /// The replay that made the change, or 0.
    pub round: u32,
    /// Whether the change built on what it found.
    pub builds_on: bool,
}

impl Stamp {
    pub fn is_by(&self, owners: &[Owner]) -> bool {
        [self.owner, self.caller, self.author].iter().any(|maker| owners.contains(maker))
    }

    pub fn has_same_makers(&self, other: &Stamp) -> bool {
        (self.owner, self.caller, self.author) == (other.owner, other.caller, other.author)
    }
}

/// How the ledger keeps a change: with what it replaced, since that is all that a claim can know.
#[derive(Clone)]
pub struct Layer {
    pub stamp: Stamp,
    pub replaced: State,
}

#[derive(Clone)]
pub struct Change {
    pub stamp: Stamp,
    pub before: State,
    pub after: State,
}

/// The same changes, each with what it left. In this form they can be dropped and reordered.
#[derive(Clone)]
pub struct History {
    pub first: State,
    pub changes: Vec<Change>,
}

impl History {
    pub fn new(layers: &[Layer], current: State) -> History {
        let left = layers.iter().skip(1).map(|layer| layer.replaced.clone()).chain([current.clone()]);
        let change = |(layer, after): (&Layer, _)| Change { stamp: layer.stamp, before: layer.replaced.clone(), after };
        let changes = layers.iter().zip(left).map(change).collect();
        History { first: layers.first().map_or(current, |layer| layer.replaced.clone()), changes }
    }

    /// Without the changes of `owners`: what their new code is to find, and what goes on top of it afterwards.
    /// Code that only adds to a slot need not find it as it once was.
    pub fn split(&self, owners: &[Owner]) -> (History, Vec<Change>) {
        let is_theirs = |change: &Change| change.stamp.is_by(owners);
        let only_add = self.changes.iter().all(|change| change.stamp.builds_on || !is_theirs(change));
        let mut changes: Vec<_> = self.changes.iter().filter(|change| !is_theirs(change)).cloned().collect();
        let later =
            changes.split_off(self.changes.iter().position(is_theirs).filter(|_| !only_add).unwrap_or(changes.len()));
        (History { first: self.first.clone(), changes }, later)
    }

    /// The layers, and what the slot holds on top of them.
    pub fn into_layers(self, key: &Key) -> (Vec<Layer>, State) {
        let mut current = self.first;
        let layer = |Change { stamp, before, after }| {
            let has_moved = stamp.builds_on && !Rc::ptr_eq(&before, &current);
            let left = if has_moved { key.rebase(&before, &after, &current) } else { after };
            Layer { stamp, replaced: std::mem::replace(&mut current, left) }
        };
        (self.changes.into_iter().map(layer).collect(), current)
    }
}
