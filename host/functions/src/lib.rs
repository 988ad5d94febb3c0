//! The rows of the function table that need no buffer or window: values, text, patterns, files and processes.

mod absent;
mod arguments;
mod asserts;
mod characters;
mod containers;
mod encodings;
mod features;
mod files;
mod find;
mod fuzzy;
mod iteration;
mod json;
mod lists;
mod numbers;
mod paths;
mod patterns;
mod printf;
mod sort;
mod strings;
mod system;
mod tab_panel;
mod terminal;
mod time;
mod values;

use tenon_editor::Editor;

pub fn install(ed: &mut Editor) {
    for rows in [
        absent::ROWS,
        asserts::ROWS,
        characters::ROWS,
        containers::ROWS,
        encodings::ROWS,
        features::ROWS,
        files::ROWS,
        find::ROWS,
        fuzzy::ROWS,
        iteration::ROWS,
        json::ROWS,
        lists::ROWS,
        numbers::ROWS,
        paths::ROWS,
        patterns::ROWS,
        printf::ROWS,
        sort::ROWS,
        strings::ROWS,
        system::ROWS,
        tab_panel::ROWS,
        terminal::ROWS,
        time::ROWS,
        values::ROWS,
    ] {
        ed.functions.add(rows);
    }
}
