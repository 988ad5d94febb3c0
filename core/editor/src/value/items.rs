//! The items of a list.

use super::Value;
use std::ops::{Deref, DerefMut, Range};

/// Moving so many costs no more than keeping room before them.
const FEW: usize = 32;

/// A vector that is as quick to change near its start as near its end, since scripts use lists as queues.
#[derive(Default)]
pub struct Items {
    values: Vec<Value>,
    /// So many of `values` are only room.
    start: usize,
}

impl Items {
    #[inline]
    pub fn push(&mut self, item: Value) {
        self.values.push(item);
    }

    pub fn clear(&mut self) {
        *self = Items::default();
    }

    /// Replaces a range of items, and returns them.
    pub fn splice(&mut self, range: Range<usize>, new: Vec<Value>) -> Vec<Value> {
        let after = self.len() - range.end;
        if after <= FEW.max(range.start) {
            return self.values.splice(self.start + range.start..self.start + range.end, new).collect();
        }
        let removed = self[range.clone()].iter_mut().map(std::mem::take).collect();
        if self.start + range.len() < new.len() {
            self.set_room(new.len() + self.len() / 2);
        }
        let start = self.start + range.len() - new.len();
        match start.checked_sub(self.start) {
            Some(closer) => self.values[self.start..start + range.start].rotate_right(closer),
            None => self.values[start..self.start + range.start].rotate_left(self.start - start),
        }
        self.start = start;
        self[range.start..].iter_mut().zip(new).for_each(|(place, item)| *place = item);
        if self.start > 2 * self.len() {
            self.set_room(0);
        }
        removed
    }

    fn set_room(&mut self, room: usize) {
        self.values.splice(..std::mem::replace(&mut self.start, room), std::iter::repeat_n(Value::Null, room));
    }
}

impl Deref for Items {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.values[self.start..]
    }
}

impl DerefMut for Items {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Value] {
        &mut self.values[self.start..]
    }
}

impl<T: Into<Vec<Value>>> From<T> for Items {
    fn from(values: T) -> Items {
        Items { values: values.into(), start: 0 }
    }
}

impl FromIterator<Value> for Items {
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> Items {
        Vec::from_iter(items).into()
    }
}

impl Extend<Value> for Items {
    fn extend<I: IntoIterator<Item = Value>>(&mut self, items: I) {
        self.values.extend(items);
    }
}

impl<'a> IntoIterator for &'a Items {
    type Item = &'a Value;
    type IntoIter = std::slice::Iter<'a, Value>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    fn numbers(values: &[Value]) -> Vec<i64> {
        values.iter().map(|value| if let Value::Number(number) = value { *number } else { -1 }).collect()
    }

    proptest! {
        #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

        #[test]
        fn are_spliced_as_a_vector_is(steps in prop::collection::vec((0..60usize, 0..9usize, 0..9i64), 1..100)) {
            let mut model: Vec<Value> = (0..100).map(Value::Number).collect();
            let mut items = Items::from(model.clone());
            for (start, old, new) in steps {
                let (range, new) = (start.min(model.len())..(start + old).min(model.len()), Vec::from_iter((0..new).map(Value::Number)));
                let removed: Vec<Value> = model.splice(range.clone(), new.clone()).collect();
                prop_assert_eq!(numbers(&items.splice(range, new)), numbers(&removed));
                prop_assert_eq!(numbers(&items), numbers(&model));
            }
        }
    }
}
