//! The entries of a dictionary.

use super::Value;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::ops::{Index, IndexMut};
use tenon_text::Str;

/// Up to so many keys are quicker to compare than to hash, and most dictionaries have no more.
const FEW: usize = 20;

type Slot = Option<(Str, Value)>;

/// Values by key, in the order they were added. A *position* holds until an entry is removed.
#[derive(Clone, Default)]
pub struct Entries {
    /// Where there is a table, a removed entry leaves a hole until half are holes.
    slots: Vec<Slot>,
    table: Option<Box<HashTable<u32>>>,
    /// The [`sign`] of each key that it has had. Options are mostly absent, and this tells so without a search.
    signs: u64,
}

/// Two bits, which for a key in the source are worked out by the compiler.
#[inline(always)]
fn sign(key: &[u8]) -> u64 {
    let byte = |at: usize| key.get(at).map_or(0, |&byte| usize::from(byte));
    let (first, middle, last) = (byte(0), byte(key.len() / 2), byte(key.len().wrapping_sub(1)));
    1 << ((key.len() * 7 + last) % 64) | 1 << ((first * 5 + middle * 3) % 64)
}

fn hash(key: &[u8]) -> u64 {
    FxBuildHasher.hash_one(key)
}

fn hash_at(slots: &[Slot], position: u32) -> u64 {
    slots[position as usize].as_ref().map_or(0, |(key, _)| hash(key))
}

#[inline]
fn has_key(slot: &Slot, key: &[u8]) -> bool {
    slot.as_ref().is_some_and(|(own, _)| own.is(key))
}

impl Entries {
    pub fn with_capacity(capacity: usize) -> Entries {
        Entries { slots: Vec::with_capacity(capacity), ..Entries::default() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.table.as_ref().map_or(self.slots.len(), |table| table.len())
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn may_have(&self, key: &[u8]) -> bool {
        !self.signs & sign(key) == 0
    }

    #[inline]
    pub fn position(&self, key: &[u8]) -> Option<usize> {
        match &self.table {
            _ if !self.may_have(key) => None,
            None => self.position_among_few(key),
            Some(table) => self.position_in(table, key),
        }
    }

    fn position_among_few(&self, key: &[u8]) -> Option<usize> {
        let mut keys = self.slots.iter().map(|slot| slot.as_ref().map(|(own, _)| own));
        match Str::short(key) {
            Some(key) => keys.position(|own| own.is_some_and(|own| own.is_same(&key))),
            None => keys.position(|own| own.is_some_and(|own| own == key)),
        }
    }

    fn position_in(&self, table: &HashTable<u32>, key: &[u8]) -> Option<usize> {
        table
            .find(hash(key), |&position| has_key(&self.slots[position as usize], key))
            .map(|&position| position as usize)
    }

    #[inline]
    pub fn is_at(&self, position: usize, key: &[u8]) -> bool {
        self.slots.get(position).is_some_and(|slot| has_key(slot, key))
    }

    #[inline]
    pub fn get(&self, key: &[u8]) -> Option<&Value> {
        self.position(key).map(|position| &self[position])
    }

    pub fn get_mut(&mut self, key: &[u8]) -> Option<&mut Value> {
        self.position(key).map(|position| &mut self[position])
    }

    pub fn insert(&mut self, key: Str, value: Value) -> Option<Value> {
        match self.position(&key) {
            Some(position) => return Some(std::mem::replace(&mut self[position], value)),
            None => self.push(key, value),
        }
        None
    }

    /// Adds an entry whose key it does not have.
    #[inline]
    pub fn push(&mut self, key: Str, value: Value) {
        self.signs |= sign(&key);
        self.push_signed(key, value);
    }

    /// The same for a key in the source.
    #[inline(always)]
    pub fn add(&mut self, key: &'static str, value: impl Into<Value>) {
        debug_assert!(self.position(key.as_bytes()).is_none(), "{key} is there already");
        self.signs |= sign(key.as_bytes());
        self.push_signed(Str::literal(key), value.into());
    }

    #[inline]
    fn push_signed(&mut self, key: Str, value: Value) {
        if let Some(table) = &mut self.table {
            table.insert_unique(hash(&key), self.slots.len() as u32, |&position| hash_at(&self.slots, position));
        }
        self.slots.push(Some((key, value)));
        if self.table.is_none() && self.slots.len() > FEW {
            self.reindex();
        }
    }

    /// Closes the holes, and makes the table anew if one is needed.
    fn reindex(&mut self) {
        self.slots.retain(Option::is_some);
        self.table = (self.slots.len() > FEW).then(|| {
            let mut table = HashTable::with_capacity(self.slots.capacity().min(4 * self.slots.len()));
            for position in 0..self.slots.len() as u32 {
                table.insert_unique(hash_at(&self.slots, position), position, |&other| hash_at(&self.slots, other));
            }
            Box::new(table)
        });
    }

    pub fn remove(&mut self, key: &[u8]) -> Option<Value> {
        let Some(table) = &mut self.table else { return Some(self.slots.remove(self.position(key)?)?.1) };
        let found = table.find_entry(hash(key), |&position| has_key(&self.slots[position as usize], key));
        let (_, value) = self.slots[found.ok()?.remove().0 as usize].take()?;
        while self.slots.pop_if(|last| last.is_none()).is_some() {}
        if self.slots.len() > 2 * table.len() {
            self.reindex();
        }
        Some(value)
    }

    pub fn retain(&mut self, mut keeps: impl FnMut(&Str, &mut Value) -> bool) {
        self.slots.retain_mut(|slot| slot.as_mut().is_some_and(|(key, value)| keeps(key, value)));
        self.reindex();
    }

    pub fn reserve(&mut self, more: usize) {
        self.slots.reserve(more);
    }

    pub fn iter(&self) -> Iter<'_> {
        Iter(self.slots.iter())
    }

    pub fn keys(&self) -> impl Iterator<Item = &Str> {
        self.iter().map(|(key, _)| key)
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.iter().map(|(_, value)| value)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.slots.iter_mut().flatten().map(|(_, value)| value)
    }
}

pub struct Iter<'a>(std::slice::Iter<'a, Slot>);

impl<'a> Iterator for Iter<'a> {
    type Item = (&'a Str, &'a Value);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.find_map(|slot| slot.as_ref().map(|(key, value)| (key, value)))
    }
}

impl<'a> IntoIterator for &'a Entries {
    type Item = (&'a Str, &'a Value);
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl Index<usize> for Entries {
    type Output = Value;

    #[inline]
    fn index(&self, position: usize) -> &Value {
        &self.slots[position].as_ref().expect("positions are those of entries").1
    }
}

impl IndexMut<usize> for Entries {
    #[inline]
    fn index_mut(&mut self, position: usize) -> &mut Value {
        &mut self.slots[position].as_mut().expect("positions are those of entries").1
    }
}

impl Extend<(Str, Value)> for Entries {
    fn extend<I: IntoIterator<Item = (Str, Value)>>(&mut self, entries: I) {
        let entries = entries.into_iter();
        self.reserve(entries.size_hint().0);
        entries.for_each(|(key, value)| drop(self.insert(key, value)));
    }
}

impl FromIterator<(Str, Value)> for Entries {
    fn from_iter<I: IntoIterator<Item = (Str, Value)>>(entries: I) -> Entries {
        let mut all = Entries::default();
        all.extend(entries);
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    proptest! {
        #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

        #[test]
        fn keep_the_order_of_a_plain_list(steps in prop::collection::vec((any::<bool>(), 0..40u8), 1..300)) {
            let (mut entries, mut model) = (Entries::default(), Vec::new());
            for (adds, key) in steps {
                let (key, known) = (Str::from(&[key]), model.iter().position(|own: &Str| own[0] == key));
                if adds {
                    prop_assert_eq!(entries.insert(key.clone(), Value::Null).is_some(), known.is_some());
                    model.extend(known.is_none().then_some(key));
                } else {
                    prop_assert_eq!(entries.remove(&key).is_some(), known.map(|index| model.remove(index)).is_some());
                }
                prop_assert!(entries.keys().eq(&model) && entries.len() == model.len());
            }
        }
    }
}
