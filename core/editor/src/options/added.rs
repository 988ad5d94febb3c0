//! The options that plugins add, and those of the table that they give an effect.

use super::{Initial, OptionId, OptionRow, ROWS, Scope, Traits, initial_setting};
use crate::extend::{Fields, intern};
use crate::owner::Slot;
use crate::{Editor, Result, Value, bail};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::mem::discriminant;

#[derive(Default)]
struct Added {
    /// An option keeps its place for good, so that the values which the user gave it outlast a reload.
    rows: Vec<&'static OptionRow>,
    /// Those that exist now, by both of their names.
    by_name: FxHashMap<&'static [u8], OptionId>,
    /// What plugins say of options of the table.
    docs: FxHashMap<OptionId, &'static str>,
}

thread_local! {
    static ADDED: RefCell<Added> = RefCell::default();
}

#[cold]
pub(super) fn row(id: OptionId) -> &'static OptionRow {
    ADDED.with_borrow(|added| added.rows[usize::from(id.0) - ROWS.len()])
}

pub(super) fn find(name: &[u8]) -> Option<OptionId> {
    ADDED.with_borrow(|added| added.by_name.get(name).copied())
}

pub(super) fn all() -> Vec<OptionId> {
    let ids =
        (ROWS.len()..ROWS.len() + ADDED.with_borrow(|added| added.rows.len())).map(|index| OptionId(index as u16));
    ids.filter(|&id| find(row(id).name.as_bytes()) == Some(id)).collect()
}

pub(super) fn doc(id: OptionId) -> Option<&'static str> {
    ADDED.with_borrow(|added| added.docs.get(&id).copied())
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct RowSlot(&'static str);

impl Slot for RowSlot {
    type State = Option<(OptionId, &'static OptionRow)>;

    fn read(&self, _: &Editor) -> Self::State {
        find(self.0.as_bytes()).map(|id| (id, row(id)))
    }

    fn write(&self, ed: &mut Editor, option: Self::State) {
        let old = self.read(ed);
        ADDED.with_borrow_mut(|added| {
            for name in old.iter().flat_map(|(_, row)| [row.name, row.short]) {
                added.by_name.remove(name.as_bytes());
            }
            if let Some((id, row)) = option {
                added.rows[usize::from(id.0) - ROWS.len()] = row;
                let names = [row.name, row.short].into_iter().filter(|name| !name.is_empty());
                added.by_name.extend(names.map(|name| (name.as_bytes(), id)));
            }
        });
        option.into_iter().for_each(|(id, _)| ed.hand_out_default(id));
    }

    fn describe(&self) -> String {
        format!("new option '{}'", self.0)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct DocSlot(OptionId);

impl Slot for DocSlot {
    type State = Option<&'static str>;

    fn read(&self, _: &Editor) -> Self::State {
        doc(self.0)
    }

    fn write(&self, _: &mut Editor, doc: Self::State) {
        ADDED.with_borrow_mut(|added| match doc {
            Some(doc) => added.docs.insert(self.0, doc),
            None => added.docs.remove(&self.0),
        });
    }

    fn describe(&self) -> String {
        format!("help of the option '{}'", self.0.row().name)
    }
}

fn scope_from(fields: &dyn Fields) -> Result<Scope> {
    Ok(match fields.text("scope")? {
        "" | "global" => Scope::Global,
        "buffer" => Scope::Buffer,
        "window" => Scope::Window,
        "global-or-buffer" => Scope::GlobalOrBuffer,
        "global-or-window" => Scope::GlobalOrWindow,
        other => bail!("E475: Invalid scope of an option: {other}"),
    })
}

fn initial_from(fields: &dyn Fields) -> Result<Initial> {
    let default = fields.value("default");
    Ok(match (fields.text("type")?, &default) {
        ("boolean", _) | ("", Some(Value::Bool(_))) => Initial::Flag(fields.is_set("default")),
        ("number", None) => Initial::Number(0),
        ("number" | "", Some(Value::Number(number))) => Initial::Number(*number),
        ("string" | "", None | Some(Value::String(_))) => Initial::Text(fields.text("default")?),
        ("list", None | Some(Value::String(_))) => Initial::List(fields.text("default")?),
        ("letters", None | Some(Value::String(_))) => Initial::Letters(fields.text("default")?),
        ("" | "number" | "string" | "list" | "letters", _) => {
            bail!("E475: The default of an option must be of its type")
        }
        (other, _) => bail!("E475: Invalid type of an option: {other}"),
    })
}

fn row_from(name: &'static str, fields: &dyn Fields) -> Result<OptionRow> {
    let short = fields.text("short")?;
    let is_word = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_lowercase())
            && word.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit())
            && !word.starts_with("no")
            && !word.starts_with("inv")
    };
    if !is_word(name) || !short.is_empty() && !is_word(short) {
        bail!("E475: The name of an option is small letters and digits, and starts with neither no nor inv: {name}");
    }
    if let Some(other) = OptionId::find(short.as_bytes()).filter(|other| other.row().name != name) {
        bail!("E475: '{short}' stands for '{}' already", other.row().name);
    }
    let traits = [("secure", Traits::SECURE), ("path", Traits::PATH), ("function", Traits::FUNCTION)];
    Ok(OptionRow {
        name,
        short,
        scope: scope_from(fields)?,
        initial: initial_from(fields)?,
        doc: fields.text("doc")?,
        choices: fields.text("choices")?,
        traits: traits.into_iter().filter(|(key, _)| fields.is_set(key)).map(|(_, flag)| flag).collect(),
    })
}

/// The place of an earlier option that held the same kind of value under this name, or a new one.
fn place_for(row: OptionRow) -> Result<(OptionId, &'static OptionRow)> {
    ADDED.with_borrow_mut(|added| {
        let is_alike = |own: &&OptionRow| {
            (own.name, own.scope, discriminant(&own.initial)) == (row.name, row.scope, discriminant(&row.initial))
        };
        let place = added.rows.iter().position(is_alike).unwrap_or(added.rows.len());
        let Ok(index) = u16::try_from(ROWS.len() + place) else { bail!("E475: Too many options") };
        let same = added.rows.get(place).copied().filter(|own| **own == row);
        let kept = same.unwrap_or_else(|| Box::leak(Box::new(row)));
        added.rows.extend((place == added.rows.len()).then_some(kept));
        Ok((OptionId(index), kept))
    })
}

impl Editor {
    /// Of an option that exists, `fields` may give the help alone, which says that it now has an effect.
    pub fn add_option(&mut self, name: &str, fields: &dyn Fields) -> Result<OptionId> {
        const KEYS: &[&str] = &["doc", "type", "default", "scope", "short", "choices", "secure", "path", "function"];
        fields.check_keys(KEYS)?;
        let adopts = fields.other_key(&["doc"]).is_none();
        match OptionId::find(name.as_bytes()) {
            Some(id) if adopts => {
                if let Some(doc) = Some(fields.text("doc")?).filter(|doc| !doc.is_empty()) {
                    self.register(DocSlot(id), Some(doc));
                }
                Ok(id)
            }
            Some(id) if usize::from(id.0) < ROWS.len() || id.row().name != name => {
                bail!("E475: The option '{name}' exists already")
            }
            _ => {
                let name = intern(name);
                let (id, row) = place_for(row_from(name, fields)?)?;
                self.register(RowSlot(name), Some((id, row)));
                Ok(id)
            }
        }
    }

    /// Gives the default of an added option to every place that has no value, or still has an earlier default.
    fn hand_out_default(&mut self, id: OptionId) {
        let (default, scope) = (initial_setting(id.row()), id.row().scope);
        let earlier = self.options.defaults.get(id).map(|setting| setting.value.to_str().ok());
        let give = |settings: &mut super::Settings| {
            let is_unset =
                |own: &super::Setting| own.origin == Default::default() && Some(own.value.to_str().ok()) == earlier;
            if settings.get(id).is_none_or(is_unset) {
                settings.put(id, Some(default.clone()));
            }
        };
        give(&mut self.options.defaults);
        give(&mut self.options.global);
        match scope {
            Scope::Buffer => {
                give(&mut self.options.for_new_buffer);
                self.buffers.iter_mut().for_each(|buffer| give(&mut buffer.options));
            }
            Scope::Window => self
                .windows
                .iter_mut()
                .flat_map(|window| [&mut window.options, &mut window.option_defaults])
                .for_each(give),
            Scope::Global | Scope::GlobalOrBuffer | Scope::GlobalOrWindow => {}
        }
    }
}
