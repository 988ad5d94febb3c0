//! Tables that pair keys with what they do.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_editor::keys::{Key, parse_key_name};

pub struct Binding<A> {
    /// Sequences of one or two keys in `<>` notation, parted by spaces.
    pub keys: &'static str,
    pub action: A,
    pub doc: &'static str,
}

pub const fn bind<A>(keys: &'static str, action: A, doc: &'static str) -> Binding<A> {
    Binding { keys, action, doc }
}

pub struct KeyTable<A> {
    actions: FxHashMap<(Option<Key>, Key), A>,
    prefixes: FxHashSet<Key>,
}

impl<A: Copy> KeyTable<A> {
    /// A later binding replaces an earlier one for the same keys.
    pub fn new(groups: &[&[Binding<A>]]) -> Self {
        let mut actions = FxHashMap::default();
        for binding in groups.iter().copied().flatten() {
            for keys in binding.keys.split(' ').map(parse) {
                if let Some((&key, before)) = keys.split_last() {
                    actions.insert((before.first().copied(), key), binding.action);
                }
            }
        }
        KeyTable { prefixes: actions.keys().filter_map(|(prefix, _)| *prefix).collect(), actions }
    }

    pub fn is_prefix(&self, key: Key) -> bool {
        self.prefixes.contains(&key)
    }

    pub fn get(&self, prefix: Option<Key>, key: Key) -> Option<A> {
        self.actions.get(&(prefix, key)).copied()
    }
}

/// The keys that ASCII `notation` names.
pub fn parse(notation: &str) -> Vec<Key> {
    let (mut keys, mut rest) = (Vec::new(), notation.as_bytes());
    while let Some(&first) = rest.first() {
        let (key, len) = parse_key_name(rest).unwrap_or((Key::Char(first.into()), 1));
        keys.push(key);
        rest = &rest[len..];
    }
    keys
}
