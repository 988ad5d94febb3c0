//! The listings of `:let` and `:function`.

use tenon_editor::keys::SNR_KEY;
use tenon_editor::{Dict, Editor, Result, Str, Value};

use super::engine::Engine;
use super::function::Function;
use crate::ast::{Attributes, Body};
use crate::runtime::compare::string_matches;

const NAME_WIDTH: usize = 21;

pub fn show_variable(ed: &mut Editor, name: &[u8], value: &Value) -> Result<()> {
    let text = value.to_display()?;
    let (mark, after): (&[u8], &[u8]) = match value {
        Value::Number(_) => (b"#", b""),
        Value::Func(_) => (b"*", b"()"),
        _ => (b" ", b""),
    };
    let padding = vec![b' '; NAME_WIDTH.saturating_sub(name.len()) + 1];
    let starts_with_bracket = matches!(value, Value::List(_) | Value::Dict(_) | Value::Tuple(_));
    ed.echo(Str::concat(&[name, &padding, if starts_with_bracket { b"" } else { mark }, &text, after]));
    Ok(())
}

pub fn show_scope(ed: &mut Editor, prefix: &[u8], variables: &Dict) -> Result<()> {
    for (key, value) in variables.to_vec() {
        let name = Str::concat(&[prefix, &key]);
        if ed.passes_filter(&name) {
            show_variable(ed, &name, &value)?;
        }
    }
    Ok(())
}

/// The first line of a definition.
pub fn function_head(function: &Function) -> String {
    let header = &function.template.header;
    let signature = function.template.signature.borrow().clone().filter(|_| function.is_def());
    let typed = |index: usize| signature.as_ref().and_then(|signature| signature.parameter(index).cloned());
    let mut parameters = Vec::new();
    for (index, parameter) in header.parameters.iter().enumerate() {
        let declared = typed(index).map(|declared| format!(": {declared}")).unwrap_or_default();
        let default = parameter.default.as_deref().map(|(_, text)| format!(" = {text}")).unwrap_or_default();
        parameters.push(format!("{}{declared}{default}", parameter.name));
    }
    if let Some(rest) = &header.rest {
        let declared = typed(parameters.len()).map(|item| format!(": list<{item}>")).unwrap_or_default();
        parameters.push(format!("...{}{declared}", rest.name));
    }
    let head = format!("{}({})", function.title(), parameters.join(", "));
    if let Some(signature) = signature {
        return if header.result.is_some() {
            format!("def {head}: {}", signature.result)
        } else {
            format!("def {head}")
        };
    }
    let words = [
        (Attributes::ABORT, " abort"),
        (Attributes::RANGE, " range"),
        (Attributes::DICT, " dict"),
        (Attributes::CLOSURE, " closure"),
    ];
    let attributes: String =
        words.iter().filter(|(attribute, _)| function.has(*attribute)).map(|(_, word)| *word).collect();
    format!("function {head}{attributes}")
}

pub fn show_function_head(ed: &mut Editor, function: &Function, indent: &str) {
    ed.echo(format!("{indent}{}", function_head(function)));
    if let Some(origin) = ed.describe_origin(function.context) {
        ed.echo(origin);
    }
}

pub fn show_function(ed: &mut Editor, function: &Function) {
    show_function_head(ed, function, "   ");
    if let Body::Lines(lines) = &function.template.body {
        let mut row = 0;
        while let Some((line, next)) = lines.joined(row, false) {
            ed.echo(Str::concat(&[format!("{:<3}", row + 1).as_bytes(), &line]));
            row = next;
        }
    }
    ed.echo(if function.is_def() { "   enddef" } else { "   endfunction" });
}

/// Lists the functions whose names match `pattern`.
pub fn show_functions(ed: &mut Editor, engine: &Engine, pattern: &[u8]) -> Result<()> {
    let mut functions = engine.defined_functions();
    functions.sort_by_key(|function| function.title());
    for function in functions {
        // The pattern sees the `<SNR>` of a name as the key that `"\<SNR>"` gives.
        let title = function.title();
        let name = title.strip_prefix(b"<SNR>").map_or(title.clone(), |rest| Str::concat(&[SNR_KEY, rest]));
        if string_matches(ed, &name, pattern, false)? && ed.passes_filter(&title) {
            show_function_head(ed, &function, "");
        }
    }
    Ok(())
}
