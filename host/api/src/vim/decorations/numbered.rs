//! Tables of callbacks that scripts know by number.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use tenon_editor::Editor;
use tenon_editor::owner::Slot;

pub trait Item: Clone + 'static {
    /// As the list of what a plugin owns names it.
    const KIND: &'static str;
}

struct Table<T> {
    all: BTreeMap<i64, T>,
    last_number: i64,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { all: BTreeMap::new(), last_number: 0 }
    }
}

#[derive(Clone)]
struct Entry<T>(i64, PhantomData<T>);

impl<T> PartialEq for Entry<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Entry<T> {}

impl<T> Hash for Entry<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.hash(hasher);
    }
}

impl<T: Item> Slot for Entry<T> {
    type State = Option<T>;

    fn read(&self, ed: &Editor) -> Option<T> {
        ed.states.get::<Table<T>>()?.all.get(&self.0).cloned()
    }

    fn write(&self, ed: &mut Editor, item: Option<T>) {
        let all = &mut ed.state::<Table<T>>().all;
        match item {
            Some(item) => all.insert(self.0, item),
            None => all.remove(&self.0),
        };
    }

    fn describe(&self) -> String {
        format!("{} {}", T::KIND, self.0)
    }
}

/// Gives its number, which counts from 1.
pub fn add<T: Item>(ed: &mut Editor, item: T) -> i64 {
    let table = ed.state::<Table<T>>();
    table.last_number += 1;
    let number = table.last_number;
    ed.register(Entry(number, PhantomData), Some(item));
    number
}

/// Says whether there was one.
pub fn remove<T: Item>(ed: &mut Editor, number: i64) -> bool {
    let entry = Entry::<T>(number, PhantomData);
    let existed = entry.read(ed).is_some();
    entry.write(ed, None);
    ed.release(entry);
    existed
}

pub fn remove_where<T: Item>(ed: &mut Editor, is_doomed: impl Fn(&T) -> bool) {
    let doomed = ed.state::<Table<T>>().all.iter().filter(|(_, item)| is_doomed(item)).map(|(number, _)| *number);
    doomed.collect::<Vec<_>>().into_iter().for_each(|number| _ = remove::<T>(ed, number));
}

/// The oldest comes first.
pub fn all<T: Item>(ed: &mut Editor) -> impl DoubleEndedIterator<Item = &T> {
    ed.state::<Table<T>>().all.values()
}
