//! Values that are shared by reference. No borrow of one may be held across a call into a script.

use super::{Entries, EntryLock, Items, Type, Value, is_stack_low, with_stack};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, Ref, RefCell, RefMut};
use std::rc::Rc;
use tenon_text::Str;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lock {
    #[default]
    Open,
    /// By `:lockvar`.
    Locked,
    /// For good, as `a:000` is.
    Fixed,
}

#[derive(Default)]
struct Inner<T: Default> {
    data: RefCell<T>,
    lock: Cell<Lock>,
    /// Whether it is `null_list` or its like: empty, and staying so.
    null: bool,
    /// For the ledger: the `g:` variable that holds it, or 0.
    holder: Cell<u32>,
}

impl<T: Default> Drop for Inner<T> {
    /// Values may nest deeper than the stack would allow.
    fn drop(&mut self) {
        if is_stack_low() {
            with_stack(|| drop(std::mem::take(self.data.get_mut())));
        }
    }
}

#[derive(Default)]
pub struct Shared<T: Default>(Rc<Inner<T>>);

pub struct WeakShared<T: Default>(std::rc::Weak<Inner<T>>);

impl<T: Default> WeakShared<T> {
    pub fn upgrade(&self) -> Option<Shared<T>> {
        self.0.upgrade().map(Shared)
    }
}

impl<T: Default> Clone for Shared<T> {
    #[inline]
    fn clone(&self) -> Self {
        Shared(Rc::clone(&self.0))
    }
}

impl<T: Default> Shared<T> {
    #[inline]
    pub fn new(data: T) -> Self {
        Shared(Rc::new(Inner { data: RefCell::new(data), lock: Cell::default(), null: false, holder: Cell::default() }))
    }

    pub fn null() -> Self {
        Shared(Rc::new(Inner { data: RefCell::default(), lock: Cell::default(), null: true, holder: Cell::default() }))
    }

    #[inline]
    pub fn is_null(&self) -> bool {
        self.0.null
    }

    #[inline]
    pub fn lock(&self) -> Lock {
        self.0.lock.get()
    }

    pub fn set_lock(&self, lock: Lock) {
        self.0.lock.set(lock);
    }

    #[inline]
    pub(crate) fn holder(&self) -> u32 {
        self.0.holder.get()
    }

    pub(crate) fn set_holder(&self, holder: u32) {
        self.0.holder.set(holder);
    }

    pub fn downgrade(&self) -> WeakShared<T> {
        WeakShared(Rc::downgrade(&self.0))
    }

    /// How many values refer to it.
    pub fn holders(&self) -> usize {
        Rc::strong_count(&self.0)
    }

    #[inline]
    pub fn borrow(&self) -> Ref<'_, T> {
        self.0.data.borrow()
    }

    #[inline]
    pub fn borrow_mut(&self) -> RefMut<'_, T> {
        self.0.data.borrow_mut()
    }

    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Identifies the container while it lives.
    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

#[derive(Default)]
pub struct ListData {
    pub items: Items,
    /// The declared type of the items. For a tuple, that of the whole.
    pub item_type: Option<Type>,
    /// Few lists have any, and all are made and dropped sooner for being small.
    pub(super) notes: Option<Box<ListNotes>>,
}

#[derive(Default)]
pub(super) struct ListNotes {
    /// Empty until an item is locked.
    pub item_locks: Vec<bool>,
    /// The position of each `:for` that is going through it.
    pub walks: Vec<Rc<Cell<usize>>>,
}

impl ListData {
    #[inline]
    pub(super) fn item_locks(&self) -> &[bool] {
        self.notes.as_ref().map_or(&[], |notes| &notes.item_locks)
    }

    pub(super) fn notes(&mut self) -> &mut ListNotes {
        self.notes.get_or_insert_default()
    }
}

#[derive(Default)]
pub struct DictData {
    pub entries: Entries,
    /// The declared type of the values.
    pub item_type: Option<Type>,
    pub(super) entry_locks: Option<Box<FxHashMap<Str, EntryLock>>>,
    /// The keys that have been asked for, while someone wants to know.
    reads: Option<Box<RefCell<FxHashSet<Str>>>>,
}

impl DictData {
    #[inline]
    fn note_read(&self, key: &[u8]) -> &Self {
        if let Some(reads) = self.reads.as_ref().filter(|reads| !reads.borrow().contains(key)) {
            reads.borrow_mut().insert(key.into());
        }
        self
    }
}

pub type List = Shared<ListData>;
/// A list that scripts cannot change.
pub type Tuple = Rc<List>;
pub type Dict = Shared<DictData>;
pub type Blob = Shared<Vec<u8>>;

impl List {
    pub fn len(&self) -> usize {
        self.borrow().items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, index: usize) -> Option<Value> {
        self.borrow().items.get(index).cloned()
    }

    pub fn push(&self, item: impl Into<Value>) {
        self.borrow_mut().items.push(item.into());
    }

    /// A copy of the items, safe to walk while scripts run.
    pub fn to_vec(&self) -> Vec<Value> {
        self.borrow().items.to_vec()
    }
}

/// Goes through a list that may lose or gain items meanwhile.
pub struct Walk {
    list: List,
    position: Rc<Cell<usize>>,
}

impl List {
    pub fn walk(&self) -> Walk {
        let position = Rc::new(Cell::new(0));
        self.borrow_mut().notes().walks.push(position.clone());
        Walk { list: self.clone(), position }
    }
}

impl Iterator for Walk {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        let (items, position) = (&self.list.borrow().items, self.position.get());
        // What is added after the last item was reached is not visited.
        self.position.set(if position.saturating_add(1) < items.len() { position + 1 } else { usize::MAX });
        items.get(position).cloned()
    }
}

impl Drop for Walk {
    fn drop(&mut self) {
        self.list.borrow_mut().notes().walks.retain(|position| !Rc::ptr_eq(position, &self.position));
    }
}

impl From<Vec<Value>> for List {
    #[inline]
    fn from(items: Vec<Value>) -> List {
        List::new(ListData { items: items.into(), ..ListData::default() })
    }
}

impl FromIterator<Value> for List {
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> List {
        Vec::from_iter(items).into()
    }
}

impl Dict {
    pub fn len(&self) -> usize {
        self.borrow().entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, key: impl AsRef<[u8]>) -> Option<Value> {
        self.borrow().note_read(key.as_ref()).entries.get(key.as_ref()).cloned()
    }

    /// Where `key` is. `hint` remembers that, which saves hashing the next time the same code asks.
    #[inline]
    fn locate(&self, key: &[u8], hint: &Cell<usize>) -> Option<usize> {
        let entries = &self.borrow().entries;
        if !entries.is_at(hint.get(), key) {
            hint.set(entries.position(key)?);
        }
        Some(hint.get())
    }

    /// [`Dict::insert`] for code that sets the same key again and again.
    #[inline]
    pub fn insert_hinted(&self, key: &[u8], hint: &Cell<usize>, value: Value) -> Option<Value> {
        match self.locate(key, hint) {
            Some(position) => Some(std::mem::replace(&mut self.borrow_mut().entries[position], value)),
            None => self.insert(key, value),
        }
    }

    /// [`Dict::get`] for code that asks for the same key again and again.
    #[inline]
    pub fn get_hinted(&self, key: &[u8], hint: &Cell<usize>) -> Option<Value> {
        self.borrow().note_read(key);
        self.locate(key, hint).map(|index| self.borrow().entries[index].clone())
    }

    /// Replaces the value of an entry if it exists and nothing could object. Otherwise gives the value back.
    #[inline]
    pub fn try_replace(&self, key: &Str, hint: &Cell<usize>, value: Value) -> Option<Value> {
        let admits = self.borrow().item_type.as_ref().is_none_or(|item| item.admits(&value));
        match self.locate(key, hint) {
            Some(index) if admits && self.entry_lock(key).is_empty() => {
                let _replaced = std::mem::replace(&mut self.borrow_mut().entries[index], value);
                None
            }
            _ => Some(value),
        }
    }

    pub fn contains(&self, key: impl AsRef<[u8]>) -> bool {
        self.borrow().note_read(key.as_ref()).entries.position(key.as_ref()).is_some()
    }

    /// The keys that were asked for since the last call. `goes_on` says whether to note more.
    pub(crate) fn log_reads(&self, goes_on: bool) -> FxHashSet<Str> {
        let log = std::mem::replace(&mut self.borrow_mut().reads, goes_on.then(Box::default));
        log.map(|reads| reads.into_inner()).unwrap_or_default()
    }

    pub fn insert(&self, key: impl Into<Str>, value: impl Into<Value>) -> Option<Value> {
        self.borrow_mut().entries.insert(key.into(), value.into())
    }

    pub fn remove(&self, key: impl AsRef<[u8]>) -> Option<Value> {
        let mut data = self.borrow_mut();
        if let Some(locks) = &mut data.entry_locks {
            locks.remove(key.as_ref());
        }
        data.entries.remove(key.as_ref())
    }

    /// Removes many entries in one pass. `keys` are in the order of the dictionary.
    pub fn remove_all(&self, keys: &[Str]) {
        let (mut data, mut keys) = (self.borrow_mut(), keys.iter().peekable());
        data.entries.retain(|key, _| keys.next_if_eq(&key).is_none());
    }

    /// A copy of the entries, safe to walk while scripts run.
    pub fn to_vec(&self) -> Vec<(Str, Value)> {
        let mut copy = Vec::with_capacity(self.len());
        copy.extend(self.borrow().entries.iter().map(|(key, value)| (key.clone(), value.clone())));
        copy
    }

    /// [`Dict::get`] for a key that is seldom there.
    #[inline(always)]
    pub fn option(&self, key: &str) -> Option<Value> {
        let may_matter = self.borrow().entries.may_have(key.as_bytes()) || self.borrow().reads.is_some();
        if may_matter { self.look_up(key) } else { None }
    }

    #[inline(never)]
    fn look_up(&self, key: &str) -> Option<Value> {
        self.get(key)
    }

    /// Whether `key` is there and true.
    #[inline(always)]
    pub fn flag(&self, key: &str) -> bool {
        self.option(key).is_some_and(|value| value.to_bool().unwrap_or(false))
    }

    #[inline(always)]
    pub fn number(&self, key: &str) -> crate::Result<Option<i64>> {
        self.option(key).map(|value| value.to_number()).transpose()
    }

    #[inline(always)]
    pub fn string(&self, key: &str) -> crate::Result<Option<Str>> {
        self.option(key).map(|value| value.to_str()).transpose()
    }
}

impl<K: Into<Str>> FromIterator<(K, Value)> for Dict {
    fn from_iter<I: IntoIterator<Item = (K, Value)>>(entries: I) -> Dict {
        Entries::from_iter(entries.into_iter().map(|(key, value)| (key.into(), value))).into()
    }
}

impl From<Entries> for Dict {
    #[inline]
    fn from(entries: Entries) -> Dict {
        Dict::new(DictData { entries, ..DictData::default() })
    }
}
