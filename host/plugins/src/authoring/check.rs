//! Finds what would keep a plugin from working in this tenon, without running its scripts.

use super::Outcome;
use crate::manifest::Manifest;
use crate::{lazy, paths};
use std::fs;
use std::path::Path;
use tenon_editor::Editor;
use tenon_native::EXTENSION;

/// What stands before the name of an API function, by the extension of the file.
const MARKERS: [(&str, &[&str]); 3] =
    [("lua", &["vim.api.", "vim.fn."]), ("rs", &[".call(\""]), ("c", &["call(context, TENON_TEXT(\""])];
/// The Vim script commands whose argument is an expression.
const EXPRESSION_COMMANDS: [&str; 10] =
    ["call", "const", "echo", "elseif", "execute", "for", "if", "let", "return", "while"];

pub fn check(ed: &mut Editor, folder: &Path) -> Outcome {
    let mut problems = Vec::new();
    if let Err(error) = Manifest::read(folder) {
        problems.push(format!("plugin.toml:{}: {error}", error.trace.first().map_or(1, |place| place.1)));
    }
    let prebuilt = folder.join("prebuilt");
    let is_for_others =
        |path: &Path| path.starts_with(&prebuilt) && !path.starts_with(prebuilt.join(tenon_native::target()));
    let is_own = |path: &Path| !path.starts_with(folder.join("target")) && !path.is_dir() && !is_for_others(path);
    for path in paths::files_in(ed, folder, b"**/*.*").into_iter().filter(|path| is_own(path)) {
        let name = path.strip_prefix(folder).unwrap_or(&path).display();
        let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
        if extension == EXTENSION {
            match tenon_native::probe(ed, &path) {
                Ok(version) => println!("{name}: ABI version {version}"),
                Err(error) => problems.push(error.to_string()),
            }
            continue;
        }
        let text = fs::read_to_string(&path).unwrap_or_default();
        for (number, line) in (1..).zip(text.lines()) {
            let lacking = names_called(extension, line).into_iter().filter(|function| !exists(ed, function));
            problems.extend(lacking.map(|function| format!("{name}:{number}: tenon has no function {function}()")));
        }
    }
    problems.iter().for_each(|problem| println!("{problem}"));
    if !problems.is_empty() {
        return Err(format!("{} problem(s) found", problems.len()));
    }
    println!("No problems found.");
    Ok(())
}

fn exists(ed: &Editor, name: &str) -> bool {
    let mut bundled = tenon_runtime::PLUGINS.iter().filter_map(lazy::bundled_triggers);
    ed.functions.builtin(name.as_bytes()).is_some() || bundled.any(|triggers| triggers.has_function(name.as_bytes()))
}

fn is_name_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || matches!(letter, '_' | '#')
}

/// The builtin-style names that a line calls.
fn names_called<'a>(extension: &str, line: &'a str) -> Vec<&'a str> {
    let mut names: Vec<&str> = match MARKERS.iter().find(|(own, _)| *own == extension) {
        Some((_, markers)) => {
            let after = markers.iter().flat_map(|marker| line.split(marker).skip(1));
            after.filter_map(|rest| rest.split(|letter| !is_name_letter(letter)).next()).collect()
        }
        None if extension == "vim" => vim_calls(line),
        None => Vec::new(),
    };
    names.retain(|name| name.starts_with(|first: char| first.is_ascii_lowercase()) && !name.contains('#'));
    names
}

fn vim_calls(line: &str) -> Vec<&str> {
    let (command, expression) = line.trim_start().split_once(' ').unwrap_or_default();
    let (mut names, mut quote) = (Vec::new(), None);
    for (index, letter) in expression.char_indices().filter(|_| EXPRESSION_COMMANDS.contains(&command)) {
        match (quote, letter) {
            (None, '"' | '\'') => quote = Some(letter),
            (Some(open), _) if open == letter => quote = None,
            (None, '(') => {
                let before = expression[..index].trim_end_matches(is_name_letter);
                // Not `s:name(`, `dict.name(` or `<SID>name(`.
                if !before.ends_with([':', '.', '}']) && (!before.ends_with('>') || before.ends_with("->")) {
                    names.push(&expression[before.len()..index]);
                }
            }
            _ => {}
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::names_called;

    #[test]
    fn only_builtin_style_calls_count() {
        assert_eq!(names_called("vim", "let x = a(s:b('c('))->d(E(), f#g(), h.i())"), ["a", "d"]);
        assert_eq!(names_called("lua", "vim.api.nvim_x(vim.fn.y(), z())"), ["nvim_x", "y"]);
    }
}
