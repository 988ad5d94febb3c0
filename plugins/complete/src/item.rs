//! One match.

use tenon_sdk::{BString, Dict, Result, Value, bail, dict};

#[derive(Default)]
pub struct Item {
    pub word: BString,
    /// What a script said about it.
    pub details: Option<Box<Details>>,
    /// It was found in text, so that 'ignorecase' applies to it.
    pub is_scanned: bool,
    /// Where in the word a phrase from another line starts, which a further CTRL-X goes on from.
    pub phrase_start: usize,
}

#[derive(Default)]
pub struct Details {
    pub abbr: BString,
    pub kind: BString,
    pub menu: BString,
    pub info: BString,
    pub abbr_hlgroup: BString,
    pub kind_hlgroup: BString,
    user_data: Option<Value>,
    pub icase: bool,
    pub equal: bool,
    pub dup: bool,
    empty: bool,
}

impl Details {
    /// Of a match that the menu shows with the file that it is from.
    pub fn naming(file: &[u8]) -> Details {
        Details { menu: file.into(), ..Details::default() }
    }

    fn of(entries: &Dict) -> Details {
        let mut details = Details::default();
        for (key, value) in entries {
            match key.as_slice() {
                b"abbr" => details.abbr = value.bytes().into(),
                b"kind" => details.kind = value.bytes().into(),
                b"menu" => details.menu = value.bytes().into(),
                b"info" => details.info = value.bytes().into(),
                b"abbr_hlgroup" => details.abbr_hlgroup = value.bytes().into(),
                b"kind_hlgroup" => details.kind_hlgroup = value.bytes().into(),
                b"user_data" => details.user_data = Some(value.clone()),
                b"icase" => details.icase = value.is_truthy(),
                b"equal" => details.equal = value.is_truthy(),
                b"dup" => details.dup = value.is_truthy(),
                b"empty" => details.empty = value.is_truthy(),
                _ => {}
            }
        }
        details
    }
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
            Value::Dict(entries) => {
                Item { details: Some(Details::of(entries).into()), ..Item::of(word(&value["word"])?) }
            }
            _ => Item::of(word(value)?),
        };
        Ok((!item.word.is_empty() || item.has(|own| own.empty)).then_some(item))
    }

    pub fn from_list(values: &Value) -> Result<Vec<Item>> {
        values.items().iter().filter_map(|value| Item::from_value(value).transpose()).collect()
    }

    pub fn details(&self) -> Option<&Details> {
        self.details.as_deref()
    }

    pub fn has(&self, flag: fn(&Details) -> bool) -> bool {
        self.details().is_some_and(flag)
    }

    /// As `v:completed_item` has it.
    pub fn to_value(&self) -> Value {
        let none = Details::default();
        let Details { abbr, menu, kind, info, user_data, .. } = self.details().unwrap_or(&none);
        dict! {
            "word" => &self.word, "abbr" => abbr, "menu" => menu, "kind" => kind, "info" => info,
            "user_data" => user_data.clone().unwrap_or("".into()),
        }
    }
}
