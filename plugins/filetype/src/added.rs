//! Rules that other plugins add with `plugin_register('filetype', rules)`, as `vim.filetype.add()` does.
//!
//! `rules` may have `filename` and `extension`, which map to a type or to a function of the path and the buffer,
//! and `first` and `last`, which are such functions, to be asked before and after the built-in rules.

use crate::detect::Subject;
use tenon_sdk::{Host, Result, Value};

#[derive(Clone, Copy)]
pub enum Turn {
    First,
    Last,
}

pub fn decide(host: &mut Host, subject: &Subject<'_>, turn: Turn) -> Result<Option<String>> {
    let registered = host.call("plugin_registered", ("filetype",))?;
    let newest_first = || registered.items().iter().rev();
    let answers: Vec<&Value> = match turn {
        Turn::First => {
            let by_path = newest_first().filter_map(|rules| rules["filename"].get(subject.path));
            let by_name = newest_first().filter_map(|rules| rules["filename"].get(subject.name()));
            let by_extension = newest_first().filter_map(|rules| rules["extension"].get(subject.extension()?));
            by_path.chain(by_name).chain(newest_first().map(|rules| &rules["first"])).chain(by_extension).collect()
        }
        Turn::Last => newest_first().map(|rules| &rules["last"]).collect(),
    };
    for answer in answers {
        let answer = match answer {
            Value::Function(ask) => ask.call(host, (subject.path, subject.buffer))?,
            other => other.clone(),
        };
        if !answer.bytes().is_empty() {
            return Ok(Some(answer.text().into_owned()));
        }
    }
    Ok(None)
}
