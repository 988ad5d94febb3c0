//! The named details of a declaration, whether a script gave them or a plugin's file.

use crate::{Dict, Result, Value, bail};
use rustc_hash::FxHashSet;
use std::cell::RefCell;

/// `text`, to stand in a row. Equal texts share their storage, so reloading a plugin takes no more.
pub fn intern(text: &str) -> &'static str {
    thread_local! {
        static TEXTS: RefCell<FxHashSet<&'static str>> = RefCell::default();
    }
    TEXTS.with_borrow_mut(|texts| {
        texts.get(text).copied().unwrap_or_else(|| {
            let kept: &'static str = text.to_owned().leak();
            texts.insert(kept);
            kept
        })
    })
}

pub trait Fields {
    fn value(&self, key: &str) -> Option<Value>;
    /// A key that is none of `known`.
    fn other_key(&self, known: &[&str]) -> Option<String>;
    /// Empty when it is left out.
    fn text(&self, key: &str) -> Result<&'static str>;

    fn is_set(&self, key: &str) -> bool {
        self.value(key).is_some_and(|value| value.is_truthy())
    }

    fn check_keys(&self, known: &[&str]) -> Result<()> {
        match self.other_key(known) {
            Some(key) => bail!("E475: Unknown key {key}; the keys are {}", known.join(", ")),
            None => Ok(()),
        }
    }
}

impl Fields for Dict {
    fn value(&self, key: &str) -> Option<Value> {
        self.get(key)
    }

    fn other_key(&self, known: &[&str]) -> Option<String> {
        self.to_vec().iter().map(|(key, _)| key.to_string()).find(|key| !known.contains(&key.as_str()))
    }

    fn text(&self, key: &str) -> Result<&'static str> {
        Ok(match self.get(key) {
            None => "",
            Some(words @ Value::List(_)) => intern(&crate::show(&bstr::join(" ", words.to_lines()?)).to_string()),
            Some(text) => intern(&text.to_str()?.lossy()),
        })
    }
}
