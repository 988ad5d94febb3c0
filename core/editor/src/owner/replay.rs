//! Rewinding the changes of some plugins, so that new code can take their place in the load order.

use super::history::{Change, History, Layer, Stamp};
use super::key::{Key, Lookup, State};
use super::{Epoch, Home, Owner, Slot, reads, ties};
use crate::{BufferId, Editor};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use std::rc::Rc;

type Histories = IndexMap<Key, History, FxBuildHasher>;

/// All that is needed to finish a reload or to put the old generation back. Dropping it frees that generation.
pub struct Replay {
    owners: Vec<Owner>,
    spared: Vec<BufferId>,
    before: Rc<Histories>,
    /// The changes of others that the new code is not to see, until they are laid back.
    later: IndexMap<Key, Vec<Change>, FxBuildHasher>,
    ties: ties::Taken,
    reads: reads::Taken,
    last_buffer: BufferId,
}

/// Where in the load order the changes of a replay go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dating {
    /// All at the given epoch.
    Fixed,
    /// From that epoch on, file by file.
    Stepping,
    /// Where the old generation last changed the same slot, if it did.
    AsBefore,
}

pub struct Timing {
    pub epoch: Epoch,
    pub dating: Dating,
    before: Rc<Histories>,
    /// Later ones are the new generation's.
    last_buffer: BufferId,
}

impl Timing {
    /// The epoch of a change to a slot that has `layers`. The changes of one replay keep their order.
    pub(super) fn date(&self, slot: &impl Slot, stamp: &Stamp, layers: &[Layer]) -> Epoch {
        let least = layers.last().filter(|top| top.stamp.round == stamp.round).map_or(0, |top| top.stamp.epoch);
        if self.dating != Dating::AsBefore {
            return self.epoch.max(least);
        }
        let changes = self.before.get(&Lookup(slot)).map(|history| &history.changes[..]).unwrap_or_default();
        let former = changes.iter().rfind(|old| old.stamp.owner == stamp.owner).map(|old| old.stamp.epoch);
        // Autocommands run in load order.
        let is_earlier = |layer: &&Layer| layer.stamp.owner != Owner::USER && layer.stamp.rank <= stamp.rank;
        let after_earlier = || layers.iter().rfind(is_earlier).map_or(0, |layer| layer.stamp.epoch).max(self.epoch);
        former.unwrap_or_else(after_earlier).max(least)
    }
}

impl Replay {
    /// Runs `action` with its claims dated back to `epoch`.
    pub fn at<T>(&self, ed: &mut Editor, epoch: Epoch, dating: Dating, action: impl FnOnce(&mut Editor) -> T) -> T {
        let timing = Timing { epoch, dating, before: self.before.clone(), last_buffer: self.last_buffer };
        let outer = ed.ledger.replaying.replace(timing);
        let result = action(ed);
        ed.ledger.replaying = outer;
        result
    }

    fn misled(&self, ed: &Editor) -> Vec<(Owner, String)> {
        let now = ed.histories_by(&self.owners, &self.spared);
        let mut misled = Vec::new();
        for key in IndexSet::<_>::from_iter(self.before.keys().chain(now.keys())) {
            let readers = ed.ledger.reads.of(key);
            let [old, new] = [&*self.before, &now].map(|all| all.get(key).filter(|_| !readers.is_empty()));
            let Some(first) = [old, new].into_iter().flatten().find_map(|history| self.first_change(history)) else {
                continue;
            };
            let (since, found) = (first.stamp.epoch, &first.before);
            let [old, new] = [old, new].map(|history| self.last_state(history).unwrap_or(found));
            if !key.looks_same(old, new) {
                let later =
                    readers.into_iter().filter(|(reader, epoch)| *epoch >= since && !self.owners.contains(reader));
                misled.extend(later.map(|(reader, _)| (reader, key.describe())));
            }
        }
        // Only what the old code read was put back as it once was.
        for (key, reader, epoch) in ed.ledger.reads.by(&self.owners) {
            let is_new = || !self.reads.iter().any(|(known, ..)| *known == key);
            if ed.first_unseen_change(&key, epoch, &self.owners).is_some() && is_new() {
                misled.push((reader, key.describe()));
            }
        }
        misled
    }

    fn first_change<'a>(&self, history: &'a History) -> Option<&'a Change> {
        history.changes.iter().find(|change| change.stamp.is_by(&self.owners))
    }

    fn last_state<'a>(&self, history: Option<&'a History>) -> Option<&'a State> {
        Some(&history?.changes.iter().rfind(|change| change.stamp.is_by(&self.owners))?.after)
    }
}

impl Editor {
    /// Puts each slot that `owners` changed back as it was before the first of them did, but for those of `spared`.
    pub fn begin_replay(&mut self, owners: &[Owner], spared: &[BufferId]) -> Replay {
        self.catch_up();
        self.ledger.rounds += 1;
        let (mut before, mut later) = (self.histories_by(owners, spared), IndexMap::default());
        for (key, history) in &before {
            let (earlier, hidden) = history.split(owners);
            self.put_history(key, earlier);
            later.insert(key.clone(), hidden);
        }
        let reads = self.ledger.reads.take(owners);
        for (key, _, epoch) in &reads {
            if let Some(first) = self.first_unseen_change(key, *epoch, owners) {
                let mut history = self.history(key);
                before.entry(key.clone()).or_insert_with(|| history.clone());
                later.entry(key.clone()).or_insert_with(Vec::new).splice(..0, history.changes.split_off(first));
                self.put_history(key, history);
            }
        }
        // A container, such as an autocommand group, goes only once it is empty.
        for (key, history) in before.iter().filter(|(key, _)| key.is_container()) {
            if history.changes.first().is_some_and(|change| change.stamp.is_by(owners)) {
                key.write(self, &history.first);
            }
        }
        Replay {
            owners: owners.to_vec(),
            spared: spared.to_vec(),
            before: Rc::new(before),
            ties: self.ledger.ties.take(owners),
            later,
            reads,
            last_buffer: self.buffers().next_back().map(|buffer| buffer.id).unwrap_or_default(),
        }
    }

    /// Lays the later changes of others, the user's among them, back over the new generation's, but for those in
    /// buffers and windows, which its handlers have yet to see.
    pub fn settle_replay(&mut self, replay: &mut Replay) {
        self.lay_back(replay, |key| key.home() == Home::Editor);
    }

    /// Lays back the rest. Returns those who read a setting that is now different, each with that setting.
    pub fn commit_replay(&mut self, mut replay: Replay) -> Vec<(Owner, String)> {
        self.lay_back(&mut replay, |_| true);
        replay.misled(self)
    }

    fn lay_back(&mut self, replay: &mut Replay, is_due: impl Fn(&Key) -> bool) {
        let misordered =
            self.ledger.slots.iter().filter(|(_, layers)| !layers.is_sorted_by_key(|layer| layer.stamp.epoch));
        let mut changed: IndexMap<_, _> = misordered.map(|(key, _)| (key.clone(), Vec::new())).collect();
        changed.extend(replay.later.extract_if(.., |key, _| is_due(key)).filter(|(_, later)| !later.is_empty()));
        for (key, later) in changed {
            let mut history = self.history(&key);
            history.changes.extend(later);
            history.changes.sort_by_key(|change| change.stamp.epoch);
            self.put_history(&key, history);
        }
    }

    /// Takes out the new generation and puts back the old one.
    pub fn abort_replay(&mut self, replay: Replay) {
        let failed = self.begin_replay(&replay.owners, &replay.spared);
        self.commit_replay(failed);
        replay.before.iter().for_each(|(key, history)| self.put_history(key, history.clone()));
        self.ledger.ties.put_back(replay.ties);
        self.ledger.reads.put_back(replay.reads);
    }

    /// Whether code that is being run again must leave the contents of this buffer alone.
    #[inline]
    pub fn is_shielded(&self, buffer: BufferId) -> bool {
        self.ledger.replaying.as_ref().is_some_and(|timing| buffer <= timing.last_buffer)
    }

    /// Runs a step of a replay that is meant to change a buffer.
    pub fn unshielded<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        let outer = self.ledger.replaying.as_mut().map(|timing| std::mem::take(&mut timing.last_buffer));
        let result = action(self);
        if let Some((timing, outer)) = self.ledger.replaying.as_mut().zip(outer) {
            timing.last_buffer = outer;
        }
        result
    }

    pub fn is_replaying(&self) -> bool {
        self.ledger.replaying.is_some()
    }

    /// Where the changes start that plugins made to a slot after it was read. What the user set since is meant to be read.
    fn first_unseen_change(&self, key: &Key, read_at: Epoch, readers: &[Owner]) -> Option<usize> {
        let layers = self.ledger.slots.get(key)?;
        let first = layers.iter().position(|layer| layer.stamp.epoch > read_at && !layer.stamp.is_by(readers))?;
        layers[first..].iter().all(|layer| layer.stamp.owner != Owner::USER).then_some(first)
    }

    fn histories_by(&self, owners: &[Owner], spared: &[BufferId]) -> Histories {
        let is_spared = |key: &Key| match key.home() {
            Home::Editor => false,
            Home::Buffer(id) => spared.contains(&id),
            Home::Window(id) => self.window(id).is_ok_and(|window| spared.contains(&window.buffer)),
        };
        let slots = self.ledger.slots.iter().filter(|(_, layers)| layers.iter().any(|layer| layer.stamp.is_by(owners)));
        slots.filter(|(key, _)| !is_spared(key)).map(|(key, _)| (key.clone(), self.history(key))).collect()
    }

    fn history(&self, key: &Key) -> History {
        History::new(self.ledger.slots.get(key).map_or(&[], Vec::as_slice), key.read(self))
    }

    fn put_history(&mut self, key: &Key, history: History) {
        let (layers, current) = history.into_layers(key);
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
        let replay = ed.begin_replay(&[Owner(1)], &[]);
        replay.at(ed, epoch, Dating::Fixed, |ed| load(ed, 1, "new"));
        ed.commit_replay(replay);
        assert_eq!(Word.read(ed), "two");
        ed.disown(Owner(2));
        assert_eq!(Word.read(ed), "new");
    }

    #[test]
    fn a_failed_replay_changes_nothing() {
        let ed = &mut Editor::new();
        load(ed, 1, "old");
        let replay = ed.begin_replay(&[Owner(1)], &[]);
        replay.at(ed, 1, Dating::Fixed, |ed| load(ed, 1, "broken"));
        ed.abort_replay(replay);
        assert_eq!(Word.read(ed), "old");
    }

    #[test]
    fn owners_who_take_turns_leave_few_layers() {
        let ed = &mut Editor::new();
        ed.register(Word, "mine");
        (0..1000).for_each(|turn| load(ed, 1 + turn % 2, ["one", "two"][turn as usize % 2]));
        assert!(ed.ledger.slots[0].len() < 100);
        for (owner, word) in [(2, "one"), (1, "mine")] {
            ed.disown(Owner(owner));
            assert_eq!(Word.read(ed), word);
        }
    }
}
