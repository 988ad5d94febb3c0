//! One match.

use tenon_sdk::{BStr, BString, Result, Value, bail, dict};

#[derive(Default)]
pub struct Item {
    pub word: BString,
    /// What a script said about it: `abbr`, `menu`, `kind`, `info`, `user_data` and its flags.
    pub details: Value,
    /// It was found in text, so that 'ignorecase' applies to it.
    pub is_scanned: bool,
    /// Where in the word a phrase from another line starts, which a further CTRL-X goes on from.
    pub phrase_start: usize,
}

impl Item {
    pub fn of(word: impl Into<BString>) -> Item {
        Item { word: word.into(), ..Item::default() }
    }

    /// From a string or a dictionary; `None` when it is empty and may not be.
    pub fn from_value(value: &Value) -> Result<Option<Item>> {
        let word = |value: &Value| match value {
            Value::List(_) => bail!("E730: Using a List as a String"),
            Value::Dict(_) => bail!("E731: Using a Dictionary as a String"),
            Value::Number(number) => Ok(BString::from(number.to_string())),
            _ => Ok(value.bytes().into()),
        };
        let item = match value {
            Value::Dict(_) => Item { details: value.clone(), ..Item::of(word(&value["word"])?) },
            _ => Item::of(word(value)?),
        };
        Ok((!item.word.is_empty() || item.has("empty")).then_some(item))
    }

    pub fn from_list(values: &Value) -> Result<Vec<Item>> {
        values.items().iter().filter_map(|value| Item::from_value(value).transpose()).collect()
    }

    pub fn has(&self, flag: &str) -> bool {
        self.details[flag].is_truthy()
    }

    pub fn text(&self, key: &str) -> &BStr {
        self.details[key].bytes()
    }

    /// As `v:completed_item` has it.
    pub fn to_value(&self) -> Value {
        dict! {
            "word" => &self.word, "abbr" => self.text("abbr"), "menu" => self.text("menu"), "kind" => self.text("kind"),
            "info" => self.text("info"), "user_data" => self.details.get("user_data").cloned().unwrap_or("".into()),
        }
    }
}
