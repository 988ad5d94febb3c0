//! The rows about keys, prompts, searches, registers, undo, folds and indents.

mod cmdline;
mod folds;
mod keys;
mod lists;
mod registers;
mod search;

use tenon_editor::{Editor, Result, Value};

pub fn install(ed: &mut Editor) {
    for rows in [
        cmdline::FUNCTIONS,
        folds::FUNCTIONS,
        keys::FUNCTIONS,
        lists::FUNCTIONS,
        registers::FUNCTIONS,
        search::FUNCTIONS,
    ] {
        ed.functions.add(rows);
    }
}

/// A `{lnum}` argument; `None` when the buffer has no such line.
fn line_argument(ed: &mut Editor, value: &Value) -> Result<Option<usize>> {
    let line = match value {
        Value::String(text) if !text.first().is_some_and(u8::is_ascii_digit) => {
            ed.call("line", std::slice::from_ref(value))?.to_number()?
        }
        _ => value.to_number()?,
    };
    Ok(usize::try_from(line).ok().filter(|line| (1..=ed.buf().line_count()).contains(line)))
}

fn optional_char(name: Option<char>) -> Result<Value> {
    Ok(name.map(String::from).unwrap_or_default().into())
}
