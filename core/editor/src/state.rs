//! Room for the state that other crates keep on the editor, a buffer or a window.

use rustc_hash::FxHashMap;
use std::any::{Any, TypeId};

/// One value of each type, made on first use.
#[derive(Default)]
pub struct States(FxHashMap<TypeId, Box<dyn Any>>);

impl States {
    #[inline]
    pub fn get_mut<T: Any + Default>(&mut self) -> &mut T {
        let state = self.0.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(T::default()));
        state.downcast_mut().expect("states are filed under their own type")
    }

    /// `None` when it was never used.
    #[inline]
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.get(&TypeId::of::<T>())?.downcast_ref()
    }

    pub fn remove<T: Any>(&mut self) -> Option<T> {
        self.0.remove(&TypeId::of::<T>())?.downcast().ok().map(|state| *state)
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
