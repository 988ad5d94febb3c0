//! Entries for the manual, from the definitions and LuaCATS comments of a Lua module.

/// Modules whose functions are reached through another.
const REACHED_THROUGH: [(&str, &[&str]); 3] = [
    ("vim", &["vim._tables", "vim._strings", "vim._editor", "vim.uri"]),
    ("vim.lsp.buf", &["vim.lsp._explain", "vim.lsp._format", "vim.lsp._navigate", "vim.lsp._refactor"]),
    ("vim.diagnostic", &["vim.diagnostic.navigate"]),
];
/// Modules that only the library itself uses, though no underscore says so.
const INNER: [&str; 5] = ["vim.diagnostic.", "vim.lpeg.", "vim.snippet.", "vim.uv.", "vim.lsp.health"];
/// Functions that such modules share among themselves.
const SHARED: [&str; 5] = ["neighbour", "formatexpr", "show_hover", "show_signatures", "show_symbols"];
const PUBLIC_CLASSES: [&str; 6] = ["Client", "Iter", "LanguageTree", "Option", "Query", "SystemObj"];

fn public_name(module: &str) -> Option<&str> {
    let module = module.strip_suffix(".init").unwrap_or(module);
    let through = REACHED_THROUGH.iter().find(|(_, modules)| modules.contains(&module)).map(|(name, _)| *name);
    let is_inner = module.contains("._") || INNER.iter().any(|inner| module.starts_with(inner));
    through.or((!is_inner).then_some(module))
}

/// The name that a user calls `defined` by.
fn called_by(module: &str, defined: &str) -> Option<String> {
    let (table, name) = defined.split_once(['.', ':']).filter(|(_, name)| !name.starts_with('_'))?;
    match table {
        "M" if SHARED.contains(&name) => None,
        "M" => Some(format!("{}.{name}", public_name(module)?)),
        "uv" => Some(format!("vim.{defined}")),
        _ => (PUBLIC_CLASSES.contains(&table) && defined.contains(':')).then(|| defined.to_owned()),
    }
}

pub fn entries(module: &str, source: &str) -> String {
    let (mut text, mut comments) = (String::new(), Vec::new());
    for line in source.lines() {
        if line.starts_with("--") {
            comments.push(line.trim_start_matches('-').trim());
            continue;
        }
        let definition = line.strip_prefix("function ").and_then(|rest| rest.split_once(')')?.0.split_once('('));
        if let Some((defined, parameters)) = definition
            && let Some(name) = called_by(module, defined)
        {
            text += &entry(&name, parameters, &comments);
        }
        comments.clear();
    }
    text
}

fn entry(name: &str, parameters: &str, comments: &[&str]) -> String {
    let parameters: Vec<_> =
        parameters.split(", ").filter(|name| !name.is_empty()).map(|name| format!("{{{name}}}")).collect();
    let prose: Vec<_> = comments.iter().copied().filter(|line| !line.starts_with('@')).collect();
    let mut text = format!("@{name}() :: {name}({}) :: {}\n", parameters.join(", "), prose.join(" "));
    for comment in comments {
        if let Some((name, kind)) = comment.strip_prefix("@param ").and_then(|rest| rest.split_once(' ')) {
            text += &format!("- {{{}}}  {kind}\n", name.trim_end_matches('?'));
        } else if let Some(kind) = comment.strip_prefix("@return ") {
            text += &format!("- result  {kind}\n");
        }
    }
    text
}
