//! Who registered what, and what it replaced, so that a plugin can be taken out again.

use crate::Editor;
use crate::scripts::ScriptId;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::any::Any;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// One generation of a plugin, or the user.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Owner(pub u32);

impl Owner {
    pub const USER: Owner = Owner(0);
}

/// Whose code is running. A registration keeps the context it was made in, and runs under it later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Context {
    /// 0 for what was typed.
    pub script: ScriptId,
    pub line: u32,
    pub owner: Owner,
    /// Whether command lines and expressions are read as Vim9 script.
    pub vim9: bool,
}

/// A place that a plugin can change: one mapping, one option value, one timer.
pub trait Slot: Any + Clone + Hash + Eq {
    type State: Clone + 'static;

    fn read(&self, ed: &Editor) -> Self::State;
    /// Must cope with a buffer or window that has gone, and must not claim.
    fn write(&self, ed: &mut Editor, state: Self::State);
    /// For `:Plugins`: `mapping n Q`.
    fn describe(&self) -> String;
}

trait AnySlot: Any {
    fn write(&self, ed: &mut Editor, state: &dyn Any);
    fn describe(&self) -> String;
    fn equals(&self, other: &dyn Any) -> bool;
    fn hash(&self, hasher: &mut dyn Hasher);
}

impl<S: Slot> AnySlot for S {
    fn write(&self, ed: &mut Editor, state: &dyn Any) {
        if let Some(state) = state.downcast_ref::<S::State>() {
            Slot::write(self, ed, state.clone());
        }
    }

    fn describe(&self) -> String {
        Slot::describe(self)
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn hash(&self, mut hasher: &mut dyn Hasher) {
        Hash::hash(self, &mut hasher);
    }
}

#[derive(Clone)]
struct Key(Rc<dyn AnySlot>);

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        self.0.equals(other.0.as_ref())
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        AnySlot::hash(self.0.as_ref(), hasher);
    }
}

struct Layer {
    owner: Owner,
    replaced: Box<dyn Any>,
}

/// For each slot, those who changed it, oldest first.
#[derive(Default)]
pub struct Ledger {
    slots: IndexMap<Key, Vec<Layer>, FxBuildHasher>,
}

impl Ledger {
    pub fn describe(&self, owner: Owner) -> Vec<String> {
        let owned = self.slots.iter().filter(|(_, layers)| layers.iter().any(|layer| layer.owner == owner));
        owned.map(|(key, _)| key.0.describe()).collect()
    }
}

impl Editor {
    /// Notes that the running code is about to change `slot`.
    pub fn claim<S: Slot>(&mut self, slot: S) {
        let owner = self.context.owner;
        if owner == Owner::USER && self.ledger.slots.is_empty() {
            return;
        }
        let key = Key(Rc::new(slot.clone()));
        let top = self.ledger.slots.get(&key).and_then(|layers| layers.last()).map_or(Owner::USER, |layer| layer.owner);
        if top != owner {
            let replaced = Box::new(slot.read(self));
            self.ledger.slots.entry(key).or_default().push(Layer { owner, replaced });
        }
    }

    /// Claims `slot` and writes it.
    pub fn register<S: Slot>(&mut self, slot: S, state: S::State) {
        self.claim(slot.clone());
        Slot::write(&slot, self, state);
    }

    /// Forgets a slot whose subject has ended by itself, such as a timer that ran out.
    pub fn release<S: Slot>(&mut self, slot: S) {
        self.ledger.slots.swap_remove(&Key(Rc::new(slot)));
    }

    /// Takes back all that `owner` changed, except what someone has changed again since.
    pub fn disown(&mut self, owner: Owner) {
        let mut restored = Vec::new();
        self.ledger.slots.retain(|key, layers| {
            while let Some(index) = layers.iter().rposition(|layer| layer.owner == owner) {
                let replaced = layers.remove(index).replaced;
                match layers.get_mut(index) {
                    Some(above) => above.replaced = replaced,
                    None => restored.push((key.clone(), replaced)),
                }
            }
            !layers.is_empty()
        });
        for (key, state) in restored {
            key.0.write(self, state.as_ref());
        }
    }

    /// Runs `action` as the code that made a registration.
    pub fn with_context<T>(&mut self, context: Context, action: impl FnOnce(&mut Editor) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = action(self);
        self.context = outer;
        result
    }
}
