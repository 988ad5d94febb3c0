//! LuaCATS declarations of `vim.api` and `vim.fn`, made from the API table.

use std::fmt::Write;
use tenon_editor::{Builtin, Editor};

const KEYWORDS: &str =
    "and break do else elseif end false for function goto if in local nil not or repeat return then true until while";

/// A file that gives a Lua language server the names, parameters and documentation of every function.
pub fn stubs(ed: &Editor) -> String {
    let mut rows: Vec<_> = ed.functions.builtins().filter(|row| !row.name.starts_with("nvim__")).collect();
    rows.sort_by_key(|row| row.name);
    let mut text = String::from("---@meta\n\nvim = vim or {}\nvim.api = {}\nvim.fn = {}\n");
    rows.into_iter().for_each(|row| declare(&mut text, row));
    text
}

fn is_keyword(word: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == word)
}

fn declare(text: &mut String, row: &Builtin) {
    let (signature, description) = row.doc.split_once("): ").unwrap_or((row.doc, ""));
    let names = signature.split('{').skip(1).filter_map(|rest| rest.split_once('}')).take(*row.arity.end());
    let mut parameters: Vec<String> = names
        .map(|(name, _)| {
            name.replace(|c: char| !c.is_ascii_alphanumeric(), "_") + if is_keyword(name) { "_" } else { "" }
        })
        .collect();
    let _ = writeln!(text, "\n--- {}", description.replace('\n', "\n--- "));
    for (index, name) in parameters.iter().enumerate() {
        let _ = writeln!(text, "---@param {name}{} any", if index < *row.arity.start() { "" } else { "?" });
    }
    parameters.extend((parameters.len() < *row.arity.end()).then(|| "...".into()));
    let table = if row.name.starts_with("nvim_") { "api" } else { "fn" };
    let field = if is_keyword(row.name) { format!("[{:?}]", row.name) } else { format!(".{}", row.name) };
    let _ = writeln!(text, "---@return any\nvim.{table}{field} = function({}) end", parameters.join(", "));
}
