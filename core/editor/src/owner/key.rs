//! A slot of any type, as the key of one table.

use super::{Home, Slot};
use crate::Editor;
use indexmap::Equivalent;
use std::any::Any;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

/// What a slot of any type holds.
pub type State = Rc<dyn Any>;

pub trait AnySlot: Any {
    fn read(&self, ed: &Editor) -> State;
    fn write(&self, ed: &mut Editor, state: &State);
    fn describe(&self) -> String;
    fn is_container(&self) -> bool;
    fn home(&self) -> Home;
    fn rebase(&self, before: &State, after: &State, other: &State) -> State;
    fn looks_same(&self, one: &State, other: &State) -> bool;
    fn equals(&self, other: &dyn Any) -> bool;
    fn feed(&self, hasher: &mut dyn Hasher);
}

impl<S: Slot> AnySlot for S {
    fn read(&self, ed: &Editor) -> State {
        Rc::new(Slot::read(self, ed))
    }

    fn write(&self, ed: &mut Editor, state: &State) {
        if let Some(state) = state.downcast_ref::<S::State>() {
            Slot::write(self, ed, state.clone());
        }
    }

    fn describe(&self) -> String {
        Slot::describe(self)
    }

    fn is_container(&self) -> bool {
        S::IS_CONTAINER
    }

    fn home(&self) -> Home {
        Slot::home(self)
    }

    fn rebase(&self, before: &State, after: &State, other: &State) -> State {
        match [before, after, other].map(|state| state.downcast_ref::<S::State>()) {
            [Some(before), Some(after), Some(other)] => Rc::new(Slot::rebase(self, before, after, other)),
            _ => after.clone(),
        }
    }

    fn looks_same(&self, one: &State, other: &State) -> bool {
        one.downcast_ref().zip(other.downcast_ref()).is_some_and(|(one, other)| <S as Slot>::looks_same(one, other))
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn feed(&self, mut hasher: &mut dyn Hasher) {
        self.hash(&mut hasher);
    }
}

#[derive(Clone)]
pub struct Key(Rc<dyn AnySlot>);

impl Key {
    pub fn new(slot: impl Slot) -> Key {
        Key(Rc::new(slot))
    }
}

impl Deref for Key {
    type Target = dyn AnySlot;

    fn deref(&self) -> &Self::Target {
        self.0.as_ref()
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        self.equals(other.0.as_ref())
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.feed(hasher);
    }
}

/// Finds a [`Key`] without making one.
#[derive(Hash)]
pub struct Lookup<'a, S>(pub &'a S);

impl<S: Slot> Equivalent<Key> for Lookup<'_, S> {
    fn equivalent(&self, key: &Key) -> bool {
        key.equals(self.0)
    }
}
