//! 'fillchars', which each draw asks for again.

use std::cell::RefCell;
use tenon_editor::windows::screen_chars;
use tenon_editor::{Editor, Str, Window, opt};

/// The value that was read last, and those of its fields that were asked for.
#[derive(Default)]
struct Known {
    list: Str,
    fields: Vec<(&'static str, Option<String>)>,
}

thread_local!(static KNOWN: RefCell<Known> = RefCell::default());

/// The character that 'fillchars' gives for `name`.
pub fn fill_char(ed: &Editor, window: &Window, name: &'static str, usual: &str) -> String {
    let list = ed.setting_for(opt::fillchars, window, ed.buffer_of(window)).string();
    KNOWN.with_borrow_mut(|known| {
        if known.list != list {
            *known = Known { list, fields: Vec::new() };
        }
        let index = known.fields.iter().position(|(own, _)| *own == name).unwrap_or_else(|| {
            known.fields.push((name, screen_chars(&known.list, name).pop().map(|fill| fill.to_string())));
            known.fields.len() - 1
        });
        known.fields[index].1.as_deref().unwrap_or(usual).into()
    })
}
