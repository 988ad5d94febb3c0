//! Room for the state that other crates keep on the editor, a buffer or a window.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::any::{Any, TypeId};
use std::cell::Cell;
use std::hash::BuildHasher;

const HINTS: usize = 128;

/// One value of each type, made on first use.
pub struct States {
    all: IndexMap<TypeId, Box<dyn Any>, FxBuildHasher>,
    /// Where a type was found last. The compiler knows which hint is a type's, so this spares the search.
    hints: [Cell<u8>; HINTS],
}

impl Default for States {
    fn default() -> States {
        States { all: IndexMap::default(), hints: [const { Cell::new(0) }; _] }
    }
}

impl States {
    #[inline]
    fn index_of(&self, id: TypeId) -> Option<usize> {
        let hint = &self.hints[FxBuildHasher.hash_one(id) as usize % HINTS];
        match self.all.get_index(hint.get().into()) {
            Some((own, _)) if *own == id => Some(hint.get().into()),
            _ => self.search(id, hint),
        }
    }

    #[inline(never)]
    fn search(&self, id: TypeId, hint: &Cell<u8>) -> Option<usize> {
        self.all.get_index_of(&id).inspect(|&index| hint.set(index as u8))
    }

    #[cold]
    fn add(&mut self, id: TypeId, make: fn() -> Box<dyn Any>) -> usize {
        self.all.insert_full(id, make()).0
    }

    #[inline]
    pub fn get_mut<T: Any + Default>(&mut self) -> &mut T {
        let id = TypeId::of::<T>();
        let index = self.index_of(id).unwrap_or_else(|| self.add(id, || Box::new(T::default())));
        self.all[index].downcast_mut().expect("states are filed under their own type")
    }

    /// `None` when it was never used.
    #[inline]
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.all[self.index_of(TypeId::of::<T>())?].downcast_ref()
    }

    pub fn remove<T: Any>(&mut self) -> Option<T> {
        self.all.swap_remove(&TypeId::of::<T>())?.downcast().ok().map(|state| *state)
    }
}

/// Things found by a number that is never used twice, so that a stale one finds nothing.
pub(crate) struct Arena<T> {
    /// Oldest first.
    live: Vec<(usize, Box<T>)>,
    /// For each number given out, its place in `live`.
    places: Vec<u32>,
}

const GONE: u32 = u32::MAX;

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Arena { live: Vec::new(), places: Vec::new() }
    }
}

impl<T> Arena<T> {
    pub fn next_index(&self) -> usize {
        self.places.len()
    }

    pub fn push(&mut self, item: T) {
        self.live.push((self.places.len(), Box::new(item)));
        self.places.push(self.live.len() as u32 - 1);
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        Some(&self.live.get(*self.places.get(index)? as usize)?.1)
    }

    #[inline]
    pub fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        Some(&mut self.live.get_mut(*self.places.get(index)? as usize)?.1)
    }

    pub fn remove(&mut self, index: usize) -> Option<Box<T>> {
        let place = std::mem::replace(self.places.get_mut(index).filter(|place| **place != GONE)?, GONE) as usize;
        self.live[place + 1..].iter().for_each(|(later, _)| self.places[*later] -= 1);
        Some(self.live.remove(place).1)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.live.iter().map(|(_, item)| item.as_ref())
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.live.iter_mut().map(|(_, item)| item.as_mut())
    }
}
