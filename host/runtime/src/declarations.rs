//! Reads `declarations.toml`. The build does so for the bundled plugins, so that starting parses nothing.

use toml::de::{DeTable, DeValue};

pub const FILE_NAME: &str = "declarations.toml";

#[derive(Clone, Copy, Debug)]
pub enum Field {
    Flag(bool),
    Number(i64),
    Text(&'static str),
}

/// `name = { fields }` under `[section]`.
pub struct Declaration {
    pub section: &'static str,
    pub name: &'static str,
    pub fields: &'static [(&'static str, Field)],
}

fn kept(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn field(value: &DeValue) -> Option<Field> {
    match value {
        DeValue::Boolean(flag) => Some(Field::Flag(*flag)),
        DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix()).ok().map(Field::Number),
        DeValue::String(text) => Some(Field::Text(kept(text))),
        _ => None,
    }
}

/// What it returns is never freed. An error comes with its line.
pub fn parse(text: &str) -> Result<Vec<Declaration>, (usize, String)> {
    let text = text.trim_start_matches('\u{feff}');
    let fault = |offset: usize, message: &str| {
        (text.get(..offset).unwrap_or_default().matches('\n').count() + 1, message.to_owned())
    };
    let file =
        DeTable::parse(text).map_err(|error| fault(error.span().map_or(0, |span| span.start), error.message()))?;
    let mut all = Vec::new();
    for (section, entries) in file.get_ref() {
        let entries = entries.get_ref().as_table().ok_or_else(|| fault(section.span().start, "expected a section"))?;
        for (name, fields) in entries {
            let fields = fields.get_ref().as_table().ok_or_else(|| fault(name.span().start, "expected a table"))?;
            let fields = fields.iter().map(|(key, value)| match field(value.get_ref()) {
                Some(field) => Ok((kept(key.get_ref()), field)),
                None => Err(fault(key.span().start, "expected a string, a number or a boolean")),
            });
            let fields = fields.collect::<Result<Vec<_>, _>>()?.leak();
            all.push(Declaration { section: kept(section.get_ref()), name: kept(name.get_ref()), fields });
        }
    }
    Ok(all)
}
