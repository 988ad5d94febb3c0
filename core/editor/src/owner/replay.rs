//! Rewinding the changes of some plugins, so that new code can take their place in the load order.

use super::history::History;
use super::key::{Key, Lookup};
use super::{Epoch, Owner, Slot};
use crate::Editor;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::rc::Rc;

type Histories = IndexMap<Key, History, FxBuildHasher>;

/// All that is needed to finish a reload or to put the old generation back. Dropping it frees that generation.
pub struct Replay {
    owners: Vec<Owner>,
    before: Rc<Histories>,
    uses: Vec<(Owner, Owner)>,
}

/// Dates the claims made during a replay.
pub struct Timing {
    pub epoch: Epoch,
    before: Rc<Histories>,
}

impl Timing {
    /// When the old generation changed `slot`.
    pub fn former_epoch(&self, slot: &impl Slot, owner: Owner) -> Option<Epoch> {
        let changes = &self.before.get(&Lookup(slot))?.changes;
        changes.iter().map(|(stamp, _)| stamp).rfind(|stamp| stamp.owner == owner).map(|stamp| stamp.epoch)
    }
}

impl Replay {
    /// Runs `action` with its claims dated back to `epoch`.
    pub fn at<T>(&self, ed: &mut Editor, epoch: Epoch, action: impl FnOnce(&mut Editor) -> T) -> T {
        let outer = ed.ledger.replaying.replace(Timing { epoch, before: self.before.clone() });
        let result = action(ed);
        ed.ledger.replaying = outer;
        result
    }
}

impl Editor {
    /// Puts each slot that `owners` changed back as it was before the first of them did.
    pub fn begin_replay(&mut self, owners: &[Owner]) -> Replay {
        let before = self.histories_by(owners);
        for (key, history) in before.iter() {
            let mut earlier = history.clone();
            earlier.changes.truncate(history.changes.iter().take_while(|(stamp, _)| !stamp.is_by(owners)).count());
            self.put_history(key, earlier);
        }
        // A container, such as an autocommand group, goes only once it is empty.
        for (key, history) in before.iter().filter(|(key, _)| key.is_container()) {
            if history.changes.first().is_some_and(|(stamp, _)| stamp.is_by(owners)) {
                key.write(self, &history.first);
            }
        }
        let uses = self.ledger.uses.extract_if(|(user, _)| owners.contains(user)).collect();
        Replay { owners: owners.to_vec(), before: Rc::new(before), uses }
    }

    /// Lays the later changes of others, the user's among them, back over those of the new generation.
    pub fn commit_replay(&mut self, replay: Replay) {
        let is_old = |change: &&(super::Stamp, _)| change.0.is_by(&replay.owners);
        let misordered = self.ledger.slots.iter().filter(|(key, layers)| {
            !layers.is_sorted_by_key(|layer| layer.stamp.epoch) && !replay.before.contains_key(*key)
        });
        let mut changed: Vec<_> = misordered.map(|(key, _)| (key.clone(), Vec::new())).collect();
        for (key, history) in replay.before.iter() {
            let later = history.changes.iter().skip_while(|change| !is_old(change)).filter(|change| !is_old(change));
            changed.push((key.clone(), later.cloned().collect()));
        }
        for (key, later) in changed {
            let mut history = self.history(&key);
            if !later.is_empty() || !history.changes.is_sorted_by_key(|(stamp, _)| stamp.epoch) {
                history.changes.extend(later);
                history.changes.sort_by_key(|(stamp, _)| stamp.epoch);
                self.put_history(&key, history);
            }
        }
    }

    /// Takes out the new generation and puts back the old one.
    pub fn abort_replay(&mut self, replay: Replay) {
        let failed = self.begin_replay(&replay.owners);
        self.commit_replay(failed);
        replay.before.iter().for_each(|(key, history)| self.put_history(key, history.clone()));
        self.ledger.uses.extend(replay.uses);
    }

    fn histories_by(&self, owners: &[Owner]) -> Histories {
        let slots = self.ledger.slots.iter().filter(|(_, layers)| layers.iter().any(|layer| layer.stamp.is_by(owners)));
        slots.map(|(key, _)| (key.clone(), self.history(key))).collect()
    }

    fn history(&self, key: &Key) -> History {
        History::new(self.ledger.slots.get(key).map_or(&[], Vec::as_slice), key.read(self))
    }

    fn put_history(&mut self, key: &Key, history: History) {
        let (layers, current) = history.into_layers();
        match layers.is_empty() {
            true => self.ledger.slots.swap_remove(key),
            false => self.ledger.slots.insert(key.clone(), layers),
        };
        key.write(self, &current);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Clone, PartialEq, Eq, Hash)]
    struct Word;

    impl Slot for Word {
        type State = &'static str;

        fn read(&self, ed: &Editor) -> &'static str {
            ed.states.get().copied().unwrap_or_default()
        }

        fn write(&self, ed: &mut Editor, word: &'static str) {
            *ed.state() = word;
        }

        fn describe(&self) -> String {
            "word".into()
        }
    }

    fn load(ed: &mut Editor, owner: u32, word: &'static str) {
        ed.load_as(Owner(owner), |ed| ed.register(Word, word));
    }

    #[test]
    fn a_shadowed_value_comes_back_in_any_order() {
        for (order, words) in [([1, 2], ["two", "mine"]), ([2, 1], ["one", "mine"])] {
            let ed = &mut Editor::new();
            ed.register(Word, "mine");
            load(ed, 1, "one");
            load(ed, 2, "two");
            for (owner, word) in order.into_iter().zip(words) {
                ed.disown(Owner(owner));
                assert_eq!(Word.read(ed), word);
            }
        }
    }

    #[test]
    fn new_code_keeps_its_place_below_later_changes() {
        let ed = &mut Editor::new();
        let epoch = ed.load_as(Owner(1), |ed| ed.ledger.epoch());
        load(ed, 2, "two");
        let replay = ed.begin_replay(&[Owner(1)]);
        replay.at(ed, epoch, |ed| load(ed, 1, "new"));
        ed.commit_replay(replay);
        assert_eq!(Word.read(ed), "two");
        ed.disown(Owner(2));
        assert_eq!(Word.read(ed), "new");
    }

    #[test]
    fn a_failed_replay_changes_nothing() {
        let ed = &mut Editor::new();
        load(ed, 1, "old");
        let replay = ed.begin_replay(&[Owner(1)]);
        replay.at(ed, 1, |ed| load(ed, 1, "broken"));
        ed.abort_replay(replay);
        assert_eq!(Word.read(ed), "old");
    }
}
