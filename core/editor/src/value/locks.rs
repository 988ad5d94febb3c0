//! Changing containers as a script does: with their locks and declared types checked.

use super::containers::ListNotes;
use super::{Dict, List, Lock, MAX_NESTING, Shared, Type, Value};
use crate::{Result, bail, show};
use tenon_text::Str;

bitflags::bitflags! {
    /// The locks on one entry of a dictionary.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct EntryLock: u8 {
        const VALUE = 1;
        /// By `:lockvar 0`.
        const NAME = 1 << 1;
        const READ_ONLY = 1 << 2;
    }
}

impl<T: Default> Shared<T> {
    /// Fails if items may not be added or removed. `name` is for the message.
    #[inline]
    pub fn check_open(&self, name: impl AsRef<[u8]>) -> Result<()> {
        match self.lock() {
            Lock::Open => Ok(()),
            Lock::Locked => bail!("E741: Value is locked: {}", show(name.as_ref())),
            Lock::Fixed => bail!("E742: Cannot change value of {}", show(name.as_ref())),
        }
    }

    fn lock_unless_fixed(&self, locked: bool) {
        if self.lock() != Lock::Fixed {
            self.set_lock(if locked { Lock::Locked } else { Lock::Open });
        }
    }
}

#[inline]
fn admitted(item_type: &Option<Type>, value: Value) -> Result<Value> {
    match item_type {
        Some(item_type) if !item_type.admits(&value) => item_type.check(&value),
        _ => Ok(value),
    }
}

impl List {
    /// `value` if the declared type of the list lets it in.
    #[inline]
    pub fn admit(&self, value: Value) -> Result<Value> {
        admitted(&self.borrow().item_type, value)
    }

    pub fn is_item_locked(&self, index: usize) -> bool {
        self.borrow().item_locks().get(index) == Some(&true)
    }

    #[inline]
    pub fn check_item(&self, index: usize, name: impl AsRef<[u8]>) -> Result<()> {
        if self.lock() == Lock::Fixed {
            return self.check_open(name);
        }
        if self.is_item_locked(index) {
            bail!("E741: Value is locked: {}", show(name.as_ref()));
        }
        Ok(())
    }

    /// Replaces an item that is a number already, if nothing could object. Says whether it did.
    #[inline]
    pub fn replace_number(&self, index: usize, number: i64) -> bool {
        let data = &mut *self.borrow_mut();
        let has_locks = !data.item_locks().is_empty();
        match data.items.get_mut(index) {
            Some(Value::Number(old)) if !has_locks && self.lock() != Lock::Fixed => *old = number,
            _ => return false,
        }
        true
    }

    pub fn lock_item(&self, index: usize, depth: usize, locked: bool) -> Result<()> {
        let Some(item) = self.get(index).filter(|_| depth > 0) else { return Ok(()) };
        let length = self.len();
        self.borrow_mut().notes().item_locks.resize(length, false);
        self.borrow_mut().notes().item_locks[index] = locked;
        item.set_locked(depth, locked)
    }

    /// Replaces a range of items, and keeps the locks of the others with them. Returns what it removed.
    pub fn splice(&self, range: std::ops::Range<usize>, items: Vec<Value>) -> Vec<Value> {
        let data = &mut *self.borrow_mut();
        if let Some(ListNotes { item_locks, walks }) = data.notes.as_deref_mut() {
            if !item_locks.is_empty() {
                item_locks.resize(data.items.len(), false);
                item_locks.splice(range.clone(), items.iter().map(|_| false));
            }
            for position in walks.iter().filter(|position| (range.start..usize::MAX).contains(&position.get())) {
                position.set(position.get().max(range.end) - range.len() + items.len());
            }
        }
        data.items.splice(range, items)
    }
}

impl Dict {
    #[inline]
    pub fn entry_lock(&self, key: &[u8]) -> EntryLock {
        self.borrow().entry_locks.as_ref().and_then(|locks| locks.get(key).copied()).unwrap_or_default()
    }

    pub fn set_entry_lock(&self, key: &Str, lock: EntryLock, on: bool) {
        self.borrow_mut().entry_locks.get_or_insert_default().entry(key.clone()).or_default().set(lock, on);
    }

    /// Fails if the entry, which exists, may not get another value.
    #[inline]
    pub fn check_entry(&self, key: &[u8], name: impl AsRef<[u8]>) -> Result<()> {
        let (lock, name) = (self.entry_lock(key), show(name.as_ref()));
        if lock.is_empty() {
            Ok(())
        } else if lock.contains(EntryLock::READ_ONLY) {
            bail!("E46: Cannot change read-only variable \"{name}\"")
        } else if lock.contains(EntryLock::VALUE) {
            bail!("E741: Value is locked: {name}")
        } else {
            bail!("E1122: Variable is locked: {name}")
        }
    }

    /// Adds or changes an entry.
    pub fn assign(&self, key: &Str, value: Value, name: impl AsRef<[u8]>) -> Result<()> {
        let index = self.borrow().entries.position(key);
        let value = admitted(&self.borrow().item_type, value)?;
        let replaced = match index {
            Some(index) => {
                self.check_entry(key, name)?;
                Some(std::mem::replace(&mut self.borrow_mut().entries[index], value))
            }
            None if self.is_null() => bail!("E1103: Dictionary not set"),
            None => {
                self.check_open(name)?;
                self.borrow_mut().entries.push(key.clone(), value);
                None
            }
        };
        drop(replaced);
        Ok(())
    }

    /// Removes an entry; `None` when there was none.
    pub fn delete(&self, key: &[u8], name: impl AsRef<[u8]>) -> Result<Option<Value>> {
        self.check_open(&name)?;
        if self.entry_lock(key).contains(EntryLock::READ_ONLY) {
            bail!("E795: Cannot delete variable {}", show(name.as_ref()));
        }
        Ok(self.remove(key))
    }

    pub fn lock_entry(&self, key: &Str, depth: usize, locked: bool) -> Result<()> {
        let Some(value) = self.get(key).filter(|_| depth > 0) else { return Ok(()) };
        self.set_entry_lock(key, EntryLock::VALUE, locked);
        value.set_locked(depth, locked)
    }
}

impl Value {
    /// Locks or unlocks a container, and `depth - 1` levels of what is in it.
    pub fn set_locked(&self, depth: usize, locked: bool) -> Result<()> {
        // A depth with no end counts down from the largest number.
        if depth == usize::MAX - MAX_NESTING {
            bail!("E743: Variable nested too deep for (un)lock");
        }
        let items = |list: &List| {
            list.lock_unless_fixed(locked);
            (0..list.len()).try_for_each(|index| list.lock_item(index, depth - 1, locked))
        };
        match self {
            _ if depth == 0 => {}
            Value::Blob(blob) => blob.lock_unless_fixed(locked),
            Value::List(list) => items(list)?,
            Value::Tuple(tuple) => items(tuple)?,
            Value::Dict(dict) => {
                dict.lock_unless_fixed(locked);
                dict.to_vec().iter().try_for_each(|(key, _)| dict.lock_entry(key, depth - 1, locked))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Locks the value of a constant, except for containers that others hold too. `depth` starts at 0.
    pub fn lock_unshared(&self, depth: usize) -> Result<()> {
        if depth == MAX_NESTING {
            bail!("E743: Variable nested too deep for (un)lock");
        }
        match self {
            Value::Blob(blob) if blob.holders() == 1 => blob.lock_unless_fixed(true),
            Value::List(list) if list.holders() == 1 => {
                list.lock_unless_fixed(true);
                let locks = vec![true; list.len()];
                list.borrow_mut().notes().item_locks = locks;
                list.borrow().items.iter().try_for_each(|item| item.lock_unshared(depth + 1))?;
            }
            Value::Tuple(tuple) => tuple.borrow().items.iter().try_for_each(|item| item.lock_unshared(depth + 1))?,
            Value::Dict(dict) if dict.holders() == 1 => {
                dict.lock_unless_fixed(true);
                let locks = dict.borrow().entries.keys().map(|key| (key.clone(), EntryLock::VALUE)).collect();
                dict.borrow_mut().entry_locks = Some(Box::new(locks));
                dict.borrow().entries.values().try_for_each(|item| item.lock_unshared(depth + 1))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether it is a container that `:lockvar` has locked.
    pub fn is_locked(&self) -> bool {
        match self {
            Value::Blob(blob) => blob.lock() == Lock::Locked,
            Value::List(list) => list.lock() == Lock::Locked,
            Value::Tuple(tuple) => tuple.lock() == Lock::Locked,
            Value::Dict(dict) => dict.lock() == Lock::Locked,
            _ => false,
        }
    }
}
