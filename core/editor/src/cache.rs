//! Things that are compiled from text, kept by that text.

use crate::Result;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::cell::RefCell;
use std::hash::{BuildHasher, Hash};
use tenon_text::Str;

/// It starts afresh when it has this many.
const CAPACITY: usize = 4096;
/// With this many, a text gets in only when it comes again. A script that makes a new one each time then works in
/// memory that the processor has at hand.
const ADMITS_ALL: usize = 512;
/// A longer text is data, which would be kept for nothing.
const MAX_TEXT_BYTES: usize = 64 * 1024;

/// `K` is what else decides the result.
pub struct Cache<K, T> {
    entries: RefCell<HashTable<(u64, K, Str, T)>>,
    /// A part of the hashes of texts that were not let in.
    seen: RefCell<Vec<u16>>,
}

impl<K, T> Default for Cache<K, T> {
    fn default() -> Self {
        Cache { entries: RefCell::default(), seen: RefCell::default() }
    }
}

impl<K: Copy + Eq + Hash, T: Clone> Cache<K, T> {
    /// `make` also says whether its result may be kept. It may use the cache.
    #[inline]
    pub fn get_or_make(&self, key: K, text: &[u8], make: impl FnOnce() -> Result<(T, bool)>) -> Result<T> {
        let hash = FxBuildHasher.hash_one((key, text));
        if let Some(entry) = self.entries.borrow().find(hash, |entry| entry.1 == key && entry.2 == text) {
            return Ok(entry.3.clone());
        }
        let (made, may_keep) = make()?;
        if may_keep && text.len() <= MAX_TEXT_BYTES && self.admits(hash) {
            if self.entries.borrow().len() >= CAPACITY {
                self.entries.take();
            }
            self.entries.borrow_mut().insert_unique(hash, (hash, key, text.into(), made.clone()), |entry| entry.0);
        }
        Ok(made)
    }

    fn admits(&self, hash: u64) -> bool {
        self.entries.borrow().len() < ADMITS_ALL || {
            let (mut seen, part) = (self.seen.borrow_mut(), (hash >> 32) as u16);
            seen.resize(4 * CAPACITY, 0);
            std::mem::replace(&mut seen[hash as usize % (4 * CAPACITY)], part) == part
        }
    }
}
