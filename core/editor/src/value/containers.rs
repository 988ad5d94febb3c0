//! Values that are shared by reference. No borrow of one may be held across a call into a script.

use super::Value;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::cell::{Ref, RefCell, RefMut};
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
pub struct Shared<T>(Rc<RefCell<T>>);

impl<T> Clone for Shared<T> {
    #[inline]
    fn clone(&self) -> Self {
        Shared(Rc::clone(&self.0))
    }
}

impl<T> Shared<T> {
    pub fn new(data: T) -> Self {
        Shared(Rc::new(RefCell::new(data)))
    }

    #[inline]
    pub fn borrow(&self) -> Ref<'_, T> {
        self.0.borrow()
    }

    #[inline]
    pub fn borrow_mut(&self) -> RefMut<'_, T> {
        self.0.borrow_mut()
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
    pub items: Vec<Value>,
    pub lock: Lock,
}

#[derive(Default)]
pub struct DictData {
    /// In the order they were added.
    pub entries: IndexMap<Str, Value, FxBuildHasher>,
    pub lock: Lock,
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
        self.borrow().items.clone()
    }
}

impl From<Vec<Value>> for List {
    fn from(items: Vec<Value>) -> List {
        List::new(ListData { items, ..ListData::default() })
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
        self.borrow().entries.get(key.as_ref()).cloned()
    }

    pub fn contains(&self, key: impl AsRef<[u8]>) -> bool {
        self.borrow().entries.contains_key(key.as_ref())
    }

    pub fn insert(&self, key: impl Into<Str>, value: impl Into<Value>) -> Option<Value> {
        self.borrow_mut().entries.insert(key.into(), value.into())
    }

    pub fn remove(&self, key: impl AsRef<[u8]>) -> Option<Value> {
        self.borrow_mut().entries.shift_remove(key.as_ref())
    }

    /// A copy of the entries, safe to walk while scripts run.
    pub fn to_vec(&self) -> Vec<(Str, Value)> {
        self.borrow().entries.iter().map(|(key, value)| (key.clone(), value.clone())).collect()
    }

    /// Whether `key` is there and true.
    pub fn flag(&self, key: &str) -> bool {
        self.get(key).is_some_and(|value| value.to_bool().unwrap_or(false))
    }

    pub fn number(&self, key: &str) -> crate::Result<Option<i64>> {
        self.get(key).map(|value| value.to_number()).transpose()
    }

    pub fn string(&self, key: &str) -> crate::Result<Option<Str>> {
        self.get(key).map(|value| value.to_str()).transpose()
    }
}

impl<K: Into<Str>> FromIterator<(K, Value)> for Dict {
    fn from_iter<I: IntoIterator<Item = (K, Value)>>(entries: I) -> Dict {
        let entries = entries.into_iter().map(|(key, value)| (key.into(), value)).collect();
        Dict::new(DictData { entries, ..DictData::default() })
    }
}
