//! The rows through which a plugin adds options, events, keys and the like. What it adds goes when it is unloaded.

use tenon_editor::extend::{DefaultKey, Fields, KeyAction, Point};
use tenon_editor::input::MapModes;
use tenon_editor::{Args, Builtin, Dict, Editor, Func, Result, Value, bail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(2..=2, option, "plugin_option({name}, {details}): add an option, or give one an effect; {details} has type, default, scope, short, doc, choices, secure, path, function, validate and on_set.").types("(string, dict): any").restricted(),
    Builtin::new(1..=2, event, "plugin_event({name} [, {details}]): add an event; {details} has doc, and matches, which is text or file.").types("(string, dict): any").restricted(),
    Builtin::new(3..=4, key, "plugin_key({modes}, {keys}, {action} [, {details}]): give keys a default meaning, a function or an Ex command; {details} has doc and quiet.").types("(string, string, string|func, dict): any").restricted(),
    Builtin::new(2..=2, fold_method, "plugin_foldmethod({name}, {func}): add a value of 'foldmethod'; {func} gives the level of a line as 'foldexpr' would.").types("(string, string|func): any").restricted(),
    Builtin::new(2..=2, |ed, args| extend(ed, Point::Completion, args), "plugin_completion({kind}, {func}): add a kind of completion; {func} is called as one for customlist.").types("(string, string|func): any").restricted(),
    Builtin::new(1..=2, feature, "plugin_feature({name} [, {func}]): have has({name}) say yes, or what {func} says.").types("(string, string|func): any").restricted(),
    Builtin::new(2..=2, |ed, args| extend(ed, Point::Hook, args), "plugin_hook({name}, {func}): have the editor call {func} at the hook {name}.").types("(string, string|func): any").restricted(),
];

const DONE: Value = Value::Number(0);

/// Lua cannot tell an empty dictionary from an empty list.
fn details(args: Args, index: usize) -> Result<Dict> {
    if matches!(args.get(index), Some(Value::List(list)) if list.is_empty()) {
        Ok(Dict::default())
    } else {
        args.dict(index)
    }
}

fn extend(ed: &mut Editor, point: Point, args: Args) -> Result<Value> {
    let func = ed.to_func(&args[1])?;
    ed.extend(point, args.string(0)?, func).map(|()| DONE)
}

fn option(ed: &mut Editor, args: Args) -> Result<Value> {
    let details: Dict = details(args, 1)?.to_vec().into_iter().collect();
    let mut functions = Vec::new();
    for (key, point) in [("validate", Point::OptionCheck), ("on_set", Point::OptionEffect)] {
        if let Some(func) = details.remove(key) {
            functions.push((point, ed.to_func(&func)?));
        }
    }
    let name = ed.add_option(&args.string(0)?.lossy(), &details)?.row().name;
    functions.into_iter().try_for_each(|(point, func)| ed.extend(point, name.into(), func)).map(|()| DONE)
}

fn event(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.add_event(&args.string(0)?.lossy(), &details(args, 1)?).map(|()| DONE)
}

fn key(ed: &mut Editor, args: Args) -> Result<Value> {
    let (modes, keys, details) = (args.string(0)?, ed.parse_keys(&args.string(1)?), details(args, 3)?);
    details.check_keys(&["doc", "quiet"])?;
    for mode in MapModes::parse(&modes).into_iter().flatten() {
        tenon_modes::check_default_key(mode, &keys)?;
    }
    let action = match &args[2] {
        Value::Func(func) => KeyAction::Func(func.clone()),
        command => KeyAction::Command(command.to_str()?),
    };
    let key =
        DefaultKey { keys, action, quiet: details.is_set("quiet"), doc: details.text("doc")?, context: ed.context };
    ed.add_default_key(&modes, key).map(|()| DONE)
}

fn fold_method(ed: &mut Editor, args: Args) -> Result<Value> {
    if let name @ ("" | "manual" | "indent" | "marker" | "expr") = &*args.string(0)?.lossy() {
        bail!("E475: The fold method '{name}' cannot be replaced");
    }
    extend(ed, Point::FoldMethod, args)
}

fn feature(ed: &mut Editor, args: Args) -> Result<Value> {
    let func = match args.get(1) {
        Some(func) => ed.to_func(func)?,
        None => Func::from_closure("<feature>", |_, _| Ok(true.into())),
    };
    ed.extend(Point::Feature, args.string(0)?.to_ascii_lowercase().into(), func).map(|()| DONE)
}
