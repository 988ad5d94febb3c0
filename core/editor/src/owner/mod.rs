//! Who registered what, and what it replaced, so that a plugin can be taken out again.

mod history;
mod key;
mod replay;
mod variables;

pub use replay::Replay;

use crate::Editor;
use crate::scripts::ScriptId;
use history::{Layer, Stamp};
use indexmap::IndexMap;
use key::{Key, Lookup};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::any::Any;
use std::hash::Hash;
use std::rc::Rc;

/// A plugin, in all its generations, or the user.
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
    /// Whether the code is Lua, or Vim script that Lua handed over.
    pub lua: bool,
}

/// A place that a plugin can change: one mapping, one option value, one timer.
pub trait Slot: Any + Clone + Hash + Eq {
    type State: Clone + 'static;
    /// Whether it holds what other slots put there, and so has to be written after them.
    const IS_CONTAINER: bool = false;

    fn read(&self, ed: &Editor) -> Self::State;
    /// Must cope with a buffer or window that has gone, and must not claim.
    fn write(&self, ed: &mut Editor, state: Self::State);
    /// For `:Plugins`: `mapping n Q`.
    fn describe(&self) -> String;
}

/// A place in the load order. It steps on before and after each plugin file.
pub type Epoch = u64;

/// For each slot, those who changed it, oldest first.
#[derive(Default)]
pub struct Ledger {
    slots: IndexMap<Key, Vec<Layer>, FxBuildHasher>,
    epoch: Epoch,
    /// Those whose files are being sourced, outermost first.
    loading: Vec<Owner>,
    /// Those whose code waits for a call into another's to return.
    waiting: Vec<Owner>,
    /// The first ran code of the second while it loaded, so it has to load again when the second does.
    uses: FxHashSet<(Owner, Owner)>,
    replaying: Option<replay::Timing>,
}

impl Ledger {
    pub fn describe(&self, owner: Owner) -> Vec<String> {
        let owned = self.slots.iter().filter(|(_, layers)| layers.iter().any(|layer| layer.stamp.is_by(&[owner])));
        owned.map(|(key, _)| key.describe()).collect()
    }

    /// Where in the load order a registration made now belongs.
    pub fn epoch(&self) -> Epoch {
        self.replaying.as_ref().map_or(self.epoch, |timing| timing.epoch)
    }

    /// The plugin whose file is being sourced, or the user.
    pub fn loading(&self) -> Owner {
        self.loading.last().copied().unwrap_or_default()
    }

    /// Notes that the plugin now loading, if any, relies on the code of `used`.
    pub fn note_use(&mut self, used: Owner) {
        let user = self.loading();
        if ![Owner::USER, used].contains(&user) && used != Owner::USER {
            self.uses.insert((user, used));
        }
    }

    /// Those who ran code of `used` while they loaded.
    pub fn users_of(&self, used: Owner) -> impl Iterator<Item = Owner> {
        self.uses.iter().filter(move |pair| pair.1 == used).map(|pair| pair.0)
    }
}

impl Editor {
    /// Notes that the running code is about to change `slot`.
    #[inline]
    pub fn claim<S: Slot>(&mut self, slot: S) {
        // What the user does before any plugin has loaded lies below all layers.
        if self.ledger.epoch > 0 || self.context.owner != Owner::USER {
            self.add_layer(slot, Slot::read);
        }
    }

    fn add_layer<S: Slot>(&mut self, slot: S, replaced: impl FnOnce(&S, &Editor) -> S::State) {
        let ledger = &mut self.ledger;
        let owner = self.context.owner;
        let caller = if owner == Owner::USER { owner } else { ledger.loading() };
        let former = ledger.replaying.as_ref().and_then(|timing| timing.former_epoch(&slot, owner));
        let stamp = Stamp { owner, caller, epoch: former.unwrap_or(ledger.epoch()) };
        match ledger.slots.get_mut(&Lookup(&slot)).and_then(|layers| layers.last_mut()) {
            Some(top) if (top.stamp.owner, top.stamp.caller) == (owner, caller) => top.stamp = stamp,
            _ => {
                let replaced = Rc::new(replaced(&slot, self));
                self.ledger.slots.entry(Key::new(slot)).or_default().push(Layer { stamp, replaced });
            }
        }
    }

    /// Claims `slot` and writes it.
    pub fn register<S: Slot>(&mut self, slot: S, state: S::State) {
        self.claim(slot.clone());
        Slot::write(&slot, self, state);
    }

    /// Forgets a slot whose subject has ended by itself, such as a timer that ran out.
    pub fn release<S: Slot>(&mut self, slot: S) {
        self.ledger.slots.swap_remove(&Lookup(&slot));
    }

    /// Takes back all that `owner` changed, except what someone has changed again since.
    pub fn disown(&mut self, owner: Owner) {
        let replay = self.begin_replay(&[owner]);
        self.commit_replay(replay);
    }

    /// Whether code of `owner` is anywhere on the stack.
    pub fn is_running(&self, owner: Owner) -> bool {
        self.context.owner == owner || self.ledger.waiting.contains(&owner) || self.ledger.loading.contains(&owner)
    }

    /// Runs `action` as the code that made a registration.
    #[inline]
    pub fn with_context<T>(&mut self, context: Context, action: impl FnOnce(&mut Editor) -> T) -> T {
        let outer = self.enter_context(context);
        let result = action(self);
        self.leave_context(outer);
        result
    }

    /// The first half of [`Editor::with_context`]. Its result goes to [`Editor::leave_context`].
    #[inline]
    pub fn enter_context(&mut self, context: Context) -> (Context, usize) {
        let (outer, depth) = (std::mem::replace(&mut self.context, context), self.ledger.waiting.len());
        if outer.owner != context.owner {
            self.ledger.waiting.push(outer.owner);
            self.ledger.note_use(context.owner);
        }
        (outer, depth)
    }

    #[inline]
    pub fn leave_context(&mut self, (outer, depth): (Context, usize)) {
        self.context = outer;
        self.ledger.waiting.truncate(depth);
    }

    /// Runs `action` as the loading of a file of `owner`. Whatever is registered meanwhile, by anyone, goes with it.
    pub fn load_as<T>(&mut self, owner: Owner, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.with_context(Context { owner, ..self.context }, |ed| {
            let step = Epoch::from(ed.ledger.loading.iter().all(|outer| *outer == Owner::USER));
            ed.ledger.epoch += step;
            ed.ledger.loading.push(owner);
            let result = ed.owning_new_variables(action);
            ed.ledger.loading.pop();
            ed.ledger.epoch += step;
            result
        })
    }

    /// Runs `action` as the editor's own doing, which no plugin on the stack comes to own or rely on.
    pub fn as_user<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.ledger.loading.push(Owner::USER);
        let result = self.with_context(Context::default(), action);
        self.ledger.loading.pop();
        result
    }
}
