//! Which plugin relies on which. A script's state is opaque, so those that are tied have to start anew together.

use super::{Ledger, Owner};
use crate::Editor;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tie {
    /// It called the other's code, in a way that a fresh start would too.
    Call,
    /// It loaded a file of the other, and may keep what that defined.
    Hold,
}

pub type Taken = Vec<(Owner, Owner, Tie)>;

#[derive(Default)]
pub struct Ties {
    /// The first relies on the second.
    all: FxHashSet<(Owner, Owner, Tie)>,
    /// Whether the event loop runs the code, and not a key of the user's.
    in_background: bool,
}

impl Ties {
    pub(super) fn take(&mut self, users: &[Owner]) -> Taken {
        self.all.extract_if(|(user, ..)| users.contains(user)).collect()
    }

    pub(super) fn put_back(&mut self, taken: Taken) {
        self.all.extend(taken);
    }
}

impl Ledger {
    pub fn tie(&mut self, user: Owner, used: Owner, tie: Tie) {
        if user != used && user != Owner::USER && used != Owner::USER {
            self.ties.all.insert((user, used, tie));
        }
    }

    /// Each is a plugin, the one that it relies on, and how.
    pub fn ties(&self) -> impl Iterator<Item = (Owner, Owner, Tie)> {
        self.ties.all.iter().copied()
    }
}

impl Editor {
    /// What a plugin calls because the user asked for it ties nothing, since a fresh start would not do that.
    pub(super) fn note_call(&mut self, caller: Owner, called: Owner) {
        match self.ledger.loading() {
            Owner::USER if !self.ledger.ties.in_background && self.autocmds.running.is_empty() => {}
            Owner::USER => self.ledger.tie(caller, called, Tie::Call),
            loading => self.ledger.tie(loading, called, Tie::Call),
        }
    }

    /// Runs callbacks of the event loop, which are no doing of the code that waits.
    pub(crate) fn in_background<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        let outer = std::mem::replace(&mut self.ledger.ties.in_background, true);
        let result = self.while_loading(Owner::USER, |ed| ed.on_behalf_of(Owner::USER, action));
        self.ledger.ties.in_background = outer;
        result
    }
}
