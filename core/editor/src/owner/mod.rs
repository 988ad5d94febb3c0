//! Who registered what, and what it replaced, so that a plugin can be taken out again.

mod contents;
mod history;
mod key;
mod made;
mod merge;
mod reads;
mod replay;
mod ties;
mod variables;

pub use made::{Made, Superseded};
pub use merge::{merge_lists, merge_separated};
pub use replay::{Dating, Replay};
pub use ties::Tie;
pub use variables::VariableScope;

use crate::scripts::ScriptId;
use crate::{BufferId, Editor, WindowId};
use history::{Layer, Stamp};
use indexmap::IndexMap;
use key::{Key, Lookup};
use rustc_hash::FxBuildHasher;
use std::any::Any;
use std::hash::Hash;
use std::rc::Rc;

/// Owners who take turns at one slot would otherwise pile up layers without end.
const MAX_LAYERS: usize = 32;

/// A plugin, in all its generations, or the user.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Owner(pub u32);

impl Owner {
    pub const USER: Owner = Owner(0);
    /// What the editor does to start its scripts, and does again when they all start anew.
    pub const START_UP: Owner = Owner(u32::MAX);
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

/// All whose unloading would take back a change. Equal for changes that stand and fall together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Makers([Owner; 3]);

/// What a slot is part of, and ends with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    Editor,
    Buffer(BufferId),
    Window(WindowId),
}

/// A place that a plugin can change: one mapping, one option value, one timer.
pub trait Slot: Any + Clone + Hash + Eq {
    type State: Clone + 'static;
    /// Whether it holds what other slots put there, and so has to be written after them.
    const IS_CONTAINER: bool = false;
    /// Whether each owner has one of its own, which no other's code changes.
    const IS_PRIVATE: bool = false;

    fn read(&self, ed: &Editor) -> Self::State;
    /// Must cope with a buffer or window that has gone, and must not claim.
    fn write(&self, ed: &mut Editor, state: Self::State);
    /// For `:Plugins`: `mapping n Q`.
    fn describe(&self) -> String;

    fn home(&self) -> Home {
        Home::Editor
    }

    /// Whether the change that is being claimed may build on what is there, as `+=` does.
    fn may_build_on(&self, _ed: &Editor) -> bool {
        false
    }

    /// What such a change, from `before` to `after`, makes of `other`.
    fn rebase(&self, _before: &Self::State, after: &Self::State, _other: &Self::State) -> Self::State {
        after.clone()
    }

    /// Whether code that read `one` would have done the same with `other`.
    fn looks_same(_one: &Self::State, _other: &Self::State) -> bool {
        false
    }
}

/// A place in the load order. It steps on before and after each plugin file.
pub type Epoch = u64;

/// Start-up has the epochs below this to itself, so that it can be run again with more files.
pub const AFTER_START_UP: Epoch = 1 << 32;

/// What a language whose calls between plugins the editor cannot see does for the ledger.
#[derive(Clone, Copy)]
pub struct Witness {
    /// The plugin whose code is running.
    pub author: fn(&Editor) -> Option<Owner>,
    /// Claims what has changed unseen since the last time.
    pub catch_up: fn(&mut Editor),
}

/// For each slot, those who changed it, oldest first.
#[derive(Default)]
pub struct Ledger {
    slots: IndexMap<Key, Vec<Layer>, FxBuildHasher>,
    /// How many slots were left when those of closed buffers and windows were last dropped.
    swept_at: usize,
    epoch: Epoch,
    /// What the user does before any plugin has loaded lies below all layers, and is not recorded.
    has_plugins: bool,
    /// Those whose files are being sourced, outermost first.
    loading: Vec<Owner>,
    /// Those whose code waits for a call into another's to return.
    waiting: Vec<Owner>,
    ties: ties::Ties,
    reads: reads::Reads,
    published: contents::Published,
    replaying: Option<replay::Timing>,
    rounds: u32,
    pub witness: Option<Witness>,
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

    pub fn end_start_up(&mut self) {
        self.epoch = self.epoch.max(AFTER_START_UP + 1);
    }

    fn step(&mut self) {
        match &mut self.replaying {
            Some(timing) => timing.epoch += Epoch::from(timing.dating == Dating::Stepping),
            None => self.epoch += 1,
        }
    }

    /// The plugin whose file is being sourced, or the user.
    #[inline]
    pub fn loading(&self) -> Owner {
        self.loading.last().copied().unwrap_or_default()
    }

    /// Whose code called that of the running plugin.
    pub fn caller(&self) -> Owner {
        self.waiting.last().copied().unwrap_or_default()
    }

    /// Whether any change to `slot` is on record.
    pub fn knows(&self, slot: &impl Slot) -> bool {
        self.slots.contains_key(&Lookup(slot))
    }
}

impl Editor {
    /// Notes that the running code is about to change `slot`.
    #[inline]
    pub fn claim<S: Slot>(&mut self, slot: S) {
        if self.ledger.has_plugins || self.context.owner != Owner::USER {
            let author = if S::IS_PRIVATE { None } else { self.author() };
            self.claim_with_author(slot, author);
        }
    }

    /// The plugin whose code is running, where another called it unseen.
    pub(crate) fn author(&self) -> Option<Owner> {
        (self.ledger.witness.filter(|_| self.context.lua)?.author)(self)
    }

    /// Those of a change that is made now.
    pub fn makers(&self) -> Makers {
        let Stamp { owner, caller, author, .. } = self.stamp(self.author());
        Makers([owner, caller, author])
    }

    fn stamp(&self, author: Option<Owner>) -> Stamp {
        let owner = Some(self.context.owner).filter(|&owner| owner != Owner::USER).or(author).unwrap_or_default();
        let caller = if owner == Owner::USER { owner } else { self.ledger.loading() };
        let round = self.ledger.replaying.as_ref().map_or(0, |_| self.ledger.rounds);
        let rank = self.autocmds.running.last().map_or(0, |running| running.rank);
        Stamp {
            owner,
            caller,
            author: author.unwrap_or(owner),
            epoch: self.ledger.epoch(),
            rank,
            round,
            builds_on: false,
        }
    }

    /// [`Editor::claim`] for a change that also goes with `author`, whose code makes it.
    pub fn claim_with_author<S: Slot>(&mut self, slot: S, author: Option<Owner>) {
        let mut stamp = Stamp { builds_on: slot.may_build_on(self), ..self.stamp(author) };
        let ledger = &mut self.ledger;
        let layers = ledger.slots.get_mut(&Lookup(&slot)).map(Vec::as_mut_slice).unwrap_or_default();
        match &ledger.replaying {
            Some(timing) => stamp.epoch = timing.date(&slot, &stamp, layers),
            // What a replay adds may have to go between any two of these.
            None if stamp.rank > 0 && ledger.loading.iter().all(|own| *own == Owner::USER) => ledger.epoch += 1,
            None => {}
        }
        match layers.last_mut() {
            Some(top) if top.stamp.has_same_makers(&stamp) => {
                top.stamp = Stamp { builds_on: stamp.builds_on && top.stamp.builds_on, ..stamp }
            }
            _ => {
                let replaced = Rc::new(slot.read(self));
                self.push_layer(Key::new(slot), Layer { stamp, replaced });
            }
        }
    }

    fn push_layer(&mut self, key: Key, layer: Layer) {
        let layers = self.ledger.slots.entry(key).or_default();
        let is_repeated = |own: &Layer| !own.stamp.builds_on && own.stamp.has_same_makers(&layer.stamp);
        if layers.len() >= MAX_LAYERS
            && let Some(index) = layers[..layers.len() - 1].iter().rposition(is_repeated)
        {
            layers[index].replaced = layers.remove(index).replaced;
        }
        layers.push(layer);
        if self.ledger.slots.len() > 2 * self.ledger.swept_at + 1000 {
            self.sweep_ledger();
        }
    }

    fn sweep_ledger(&mut self) {
        let mut slots = std::mem::take(&mut self.ledger.slots);
        slots.retain(|key, _| match key.home() {
            Home::Editor => true,
            Home::Buffer(id) => self.buffer(id).is_ok(),
            Home::Window(id) => self.window(id).is_ok(),
        });
        (self.ledger.swept_at, self.ledger.slots) = (slots.len(), slots);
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
        let replay = self.begin_replay(&[owner], &[]);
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
            self.note_call(outer.owner, context.owner);
        }
        (outer, depth)
    }

    #[inline]
    pub fn leave_context(&mut self, (outer, depth): (Context, usize)) {
        self.context = outer;
        self.ledger.waiting.truncate(depth);
    }

    /// Runs `action` as `owner`, which the running code does not come to rely on for that.
    pub fn on_behalf_of<T>(&mut self, owner: Owner, action: impl FnOnce(&mut Editor) -> T) -> T {
        let outer = (self.context, self.ledger.waiting.len());
        self.ledger.waiting.push(std::mem::replace(&mut self.context.owner, owner));
        let result = action(self);
        self.leave_context(outer);
        result
    }

    /// Runs `action` as the loading of a file of `owner`. Whatever is registered meanwhile, by anyone, goes with it.
    pub fn load_as<T>(&mut self, owner: Owner, action: impl FnOnce(&mut Editor) -> T) -> T {
        let is_outermost = self.ledger.loading.iter().all(|outer| *outer == Owner::USER);
        self.ledger.has_plugins = true;
        if is_outermost {
            self.catch_up();
            self.ledger.step();
        }
        let result = self.while_loading(owner, |ed| {
            ed.on_behalf_of(owner, |ed| {
                let result = action(ed);
                if is_outermost {
                    ed.catch_up();
                }
                result
            })
        });
        if is_outermost {
            self.ledger.step();
        }
        result
    }

    fn catch_up(&mut self) {
        self.publish_variables();
        if let Some(witness) = self.ledger.witness {
            (witness.catch_up)(self);
        }
    }

    fn while_loading<T>(&mut self, owner: Owner, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.collect_reads(owner);
        self.ledger.loading.push(owner);
        let result = action(self);
        let outer = self.ledger.loading.iter().rev().nth(1).copied().unwrap_or_default();
        self.collect_reads(outer);
        self.ledger.loading.pop();
        result
    }

    /// Runs `action` as the editor's own doing, which no plugin on the stack comes to own or rely on.
    pub fn as_user<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.while_loading(Owner::USER, |ed| ed.with_context(Context::default(), action))
    }
}
