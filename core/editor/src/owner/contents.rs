//! Changes inside the lists and dictionaries that `g:` variables hold. Each counts as a change of its variable.

use super::variables::{Variable, VariableScope};
use super::{Owner, merge_lists};
use crate::{Dict, Editor, List, Value};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use tenon_text::Str;

/// How many containers deep a change is still seen.
const DEPTH: usize = 3;

#[derive(Default)]
pub struct Published {
    /// A container's holder is the index here of its variable, plus one.
    names: IndexSet<Str, FxBuildHasher>,
    /// Whether the claim that is being made is for the contents of a variable.
    pub is_being_changed: bool,
}

/// A value, with what its containers held at one time.
#[derive(Clone)]
pub enum Snapshot {
    Plain(Value),
    List(List, Vec<Snapshot>),
    Dict(Dict, IndexMap<Str, Snapshot, FxBuildHasher>),
}

impl Snapshot {
    pub fn of(value: Value) -> Snapshot {
        Snapshot::to_depth(value, DEPTH)
    }

    fn to_depth(value: Value, depth: usize) -> Snapshot {
        let inner = |value| Snapshot::to_depth(value, depth - 1);
        match value {
            Value::List(list) if depth > 0 && list.holder() != 0 => {
                let items = list.to_vec().into_iter().map(inner).collect();
                Snapshot::List(list, items)
            }
            Value::Dict(dict) if depth > 0 && dict.holder() != 0 => {
                let entries = dict.to_vec().into_iter().map(|(key, value)| (key, inner(value))).collect();
                Snapshot::Dict(dict, entries)
            }
            value => Snapshot::Plain(value),
        }
    }

    /// Puts the contents back into the same containers, which scripts may hold under other names.
    pub fn restore(&self) -> Value {
        match self {
            Snapshot::Plain(value) => value.clone(),
            Snapshot::List(list, items) => {
                list.splice(0..list.len(), items.iter().map(Snapshot::restore).collect());
                list.clone().into()
            }
            Snapshot::Dict(dict, entries) => {
                let entries = entries.iter().map(|(key, value)| (key.clone(), value.restore())).collect();
                let _replaced = std::mem::replace(&mut dict.borrow_mut().entries, entries);
                dict.clone().into()
            }
        }
    }

    pub fn looks_like(&self, other: &Snapshot) -> bool {
        match (self, other) {
            (Snapshot::Plain(one), Snapshot::Plain(other)) => one.equals(other, false),
            (Snapshot::List(_, one), Snapshot::List(_, other)) => {
                one.len() == other.len() && one.iter().zip(other).all(|(one, other)| one.looks_like(other))
            }
            (Snapshot::Dict(_, one), Snapshot::Dict(_, other)) => {
                let has = |(key, own): (&Str, &Snapshot)| other.get(key).is_some_and(|other| own.looks_like(other));
                one.len() == other.len() && one.iter().all(has)
            }
            _ => false,
        }
    }

    /// `other`, with what was changed in place between `before` and `after`.
    pub fn merge(before: &Snapshot, after: &Snapshot, other: &Snapshot) -> Snapshot {
        match (before, after, other) {
            (Snapshot::List(old, before), Snapshot::List(new, after), Snapshot::List(list, other)) if old.is(new) => {
                Snapshot::List(list.clone(), merge_lists(before, after, other, Snapshot::looks_like))
            }
            (Snapshot::Dict(old, before), Snapshot::Dict(new, after), Snapshot::Dict(dict, other)) if old.is(new) => {
                let mut merged = other.clone();
                merged.retain(|key, _| after.contains_key(key) || !before.contains_key(key));
                for (key, value) in after {
                    let value = match (before.get(key), other.get(key)) {
                        (Some(old), _) if old.looks_like(value) => continue,
                        (Some(old), Some(other)) => Snapshot::merge(old, value, other),
                        _ => value.clone(),
                    };
                    merged.insert(key.clone(), value);
                }
                Snapshot::Dict(dict.clone(), merged)
            }
            _ => after.clone(),
        }
    }
}

fn is_unpublished(value: &Value) -> bool {
    match value {
        Value::List(list) => list.holder() == 0 && !list.is_null(),
        Value::Dict(dict) => dict.holder() == 0 && !dict.is_null(),
        _ => false,
    }
}

fn publish(ed: &Editor, value: &Value, holder: u32, depth: usize) {
    match value {
        _ if depth == 0 || !is_unpublished(value) => {}
        Value::List(list) => {
            list.set_holder(holder);
            list.borrow().items.iter().for_each(|item| publish(ed, item, holder, depth - 1));
        }
        Value::Dict(dict) if !dict.is(&ed.variables.global) && !dict.is(&ed.variables.vim) => {
            dict.set_holder(holder);
            dict.borrow().entries.values().for_each(|item| publish(ed, item, holder, depth - 1));
        }
        _ => {}
    }
}

impl Editor {
    /// Marks the containers that `g:` variables have come to hold.
    pub(super) fn publish_variables(&mut self) {
        let globals = self.variables.global.clone();
        for (name, value) in globals.borrow().entries.iter().filter(|(_, value)| is_unpublished(value)) {
            let holder = self.ledger.published.names.insert_full(name.clone()).0 as u32 + 1;
            publish(self, value, holder, DEPTH);
        }
    }

    /// To be called before the items of a list or dictionary change.
    #[inline]
    pub fn claim_contents(&mut self, container: &Value) {
        match container {
            Value::List(list) => self.claim_holder(list.holder()),
            Value::Dict(dict) => self.claim_holder(dict.holder()),
            _ => {}
        }
    }

    /// What a plugin changes while it is in use is its working state, and no setting.
    #[inline]
    pub(super) fn claim_holder(&mut self, holder: u32) {
        if holder != 0 && (self.context.owner == Owner::USER || self.ledger.loading() != Owner::USER) {
            let name = self.ledger.published.names[holder as usize - 1].clone();
            self.ledger.published.is_being_changed = true;
            self.claim(Variable(VariableScope::Global, name));
            self.ledger.published.is_being_changed = false;
        }
    }
}
