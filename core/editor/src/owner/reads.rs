//! The settings that each plugin read while it loaded. It has to load again when one of them changes.

use super::key::{Key, Lookup};
use super::variables::{Variable, VariableScope};
use super::{Epoch, Ledger, Owner, Slot};
use crate::Editor;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::cell::RefCell;

pub type Taken = Vec<(Key, Owner, Epoch)>;

/// Each reader of a slot, with the last time that it read it.
type Readers = Vec<(Owner, Epoch)>;

#[derive(Default)]
pub struct Reads(RefCell<IndexMap<Key, Readers, FxBuildHasher>>);

impl Reads {
    pub(super) fn of(&self, key: &Key) -> Vec<(Owner, Epoch)> {
        self.0.borrow().get(key).cloned().unwrap_or_default()
    }

    pub(super) fn by(&self, owners: &[Owner]) -> Taken {
        let reads = self.0.borrow();
        let all =
            reads.iter().flat_map(|(key, readers)| readers.iter().map(move |&(reader, epoch)| (key, reader, epoch)));
        all.filter(|(_, reader, _)| owners.contains(reader))
            .map(|(key, reader, epoch)| (key.clone(), reader, epoch))
            .collect()
    }

    pub(super) fn take(&mut self, owners: &[Owner]) -> Taken {
        let taken = self.by(owners);
        self.0.get_mut().values_mut().for_each(|readers| readers.retain(|(reader, _)| !owners.contains(reader)));
        taken
    }

    pub(super) fn put_back(&mut self, taken: Taken) {
        taken
            .into_iter()
            .for_each(|(key, reader, epoch)| self.0.get_mut().entry(key).or_default().push((reader, epoch)));
    }
}

impl Ledger {
    /// Notes that a script has read `slot`.
    #[inline]
    pub fn note_read(&self, slot: impl Slot) {
        if self.loading() != Owner::USER {
            self.add_reader(slot);
        }
    }

    fn add_reader(&self, slot: impl Slot) {
        let (reader, mut reads) = (self.loading(), self.reads.0.borrow_mut());
        let index = reads.get_index_of(&Lookup(&slot));
        let index = index.unwrap_or_else(|| reads.insert_full(Key::new(slot), Vec::new()).0);
        reads[index].retain(|(known, _)| *known != reader);
        reads[index].push((reader, self.epoch()));
    }
}

impl Editor {
    /// Notes the `g:` variables that the loading plugin has asked for, before `next` takes its place.
    pub(super) fn collect_reads(&mut self, next: Owner) {
        if next != self.ledger.loading() {
            for name in self.variables.global.log_reads(next != Owner::USER) {
                self.ledger.add_reader(Variable(VariableScope::Global, name));
            }
        }
    }
}
