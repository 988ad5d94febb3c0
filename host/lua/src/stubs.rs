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

/// One of the types of [`Builtin::types`], as Lua sees it.
fn lua_type(own: &str) -> String {
    let one = |word: &str| match word.split('<').next() {
        Some("number" | "float") => "number",
        Some("string" | "blob") => "string",
        Some("list" | "dict" | "tuple") => "table",
        Some("func") => "function",
        Some("bool") => "boolean|number",
        _ => "any",
    };
    let kinds: indexmap::IndexSet<_> = own.split('|').flat_map(|word| one(word).split('|')).collect();
    if kinds.contains("any") { "any".into() } else { Vec::from_iter(kinds).join("|") }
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
    // Legacy script converts its arguments, so only the API's are held to their types.
    let is_api = row.name.starts_with("nvim_");
    let (types, result) = row.types.trim_start_matches('(').split_once("): ").filter(|_| is_api).unwrap_or_default();
    let mut types = types.split(", ");
    for (index, name) in parameters.iter().enumerate() {
        let optional = if index < *row.arity.start() { "" } else { "?" };
        let _ = writeln!(text, "---@param {name}{optional} {}", lua_type(types.next().unwrap_or_default()));
    }
    parameters.extend((parameters.len() < *row.arity.end()).then(|| "...".into()));
    let table = if is_api { "api" } else { "fn" };
    let field = if is_keyword(row.name) { format!("[{:?}]", row.name) } else { format!(".{}", row.name) };
    let _ = writeln!(text, "---@return {}", lua_type(result).replace("boolean|number", "boolean"));
    let _ = writeln!(text, "vim.{table}{field} = function({}) end", parameters.join(", "));
}
