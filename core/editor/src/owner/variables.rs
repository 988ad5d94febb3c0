//! Variables as slots, so that load guards go with the plugin that set them.

use super::key::Lookup;
use super::{Owner, Slot};
use crate::{BufferId, Dict, Editor, Value};
use tenon_text::Str;

/// Of a buffer, or global.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Variable(Option<BufferId>, Str);

fn home(ed: &Editor, buffer: Option<BufferId>) -> Option<&Dict> {
    buffer.map_or(Some(&ed.variables.global), |buffer| Some(&ed.buffer(buffer).ok()?.variables))
}

impl Slot for Variable {
    type State = Option<Value>;

    fn read(&self, ed: &Editor) -> Option<Value> {
        home(ed, self.0)?.get(&self.1)
    }

    fn write(&self, ed: &mut Editor, value: Option<Value>) {
        let Some(home) = home(ed, self.0) else { return };
        match value {
            Some(value) => home.insert(&self.1, value),
            None => home.remove(&self.1),
        };
    }

    fn describe(&self) -> String {
        format!("variable {}:{}", if self.0.is_some() { 'b' } else { 'g' }, self.1)
    }
}

impl Editor {
    /// To be called before an entry of `dict` is set or removed. It matters for `g:`, and for `b:` while a plugin loads.
    #[inline]
    pub fn claim_variable(&mut self, dict: &Dict, name: &Str) {
        if dict.is(&self.variables.global) {
            self.claim(Variable(None, name.clone()));
        } else if self.ledger.loading() != Owner::USER && dict.is(&self.buf().variables) {
            self.claim(Variable(Some(self.buf().id), name.clone()));
        }
    }

    /// Claims the variables that `action` adds by any means, such as `extend(g:, ...)`.
    pub(super) fn owning_new_variables<T>(&mut self, action: impl FnOnce(&mut Editor) -> T) -> T {
        let scopes = [None, Some(self.buf().id)].map(|buffer| (buffer, home(self, buffer).map_or(0, Dict::len)));
        let result = action(self);
        for (buffer, known) in scopes {
            let Some(home) = home(self, buffer) else { continue };
            let added: Vec<_> = home.borrow().entries.keys().skip(known).cloned().collect();
            for variable in added.into_iter().map(|name| Variable(buffer, name)) {
                if !self.ledger.slots.contains_key(&Lookup(&variable)) {
                    self.add_layer(variable, |_, _| None);
                }
            }
        }
        result
    }
}
