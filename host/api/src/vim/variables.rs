//! The variables and options of other buffers, windows and tab pages.

use super::windows::{tab_index, window_in_tab};
use tenon_editor::options::{OptionId, Scope, Target};
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Value, WindowId, bail};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        2..=3,
        getbufvar,
        "getbufvar({buf}, {name} [, {default}]): a buffer's variable, or with & its option.",
    )
    .types("(string|number, string, any): any"),
    Builtin::new(3..=3, setbufvar, "setbufvar({buf}, {name}, {value}): set a buffer's variable or option.")
        .types("(string|number, string, any): void")
        .method_base(2)
        .restricted(),
    Builtin::new(
        2..=3,
        |ed, args| get_window_variable(ed, 0, args),
        "getwinvar({winnr}, {name} [, {default}]): a window's variable or option.",
    )
    .types("(number, string, any): any"),
    Builtin::new(
        3..=3,
        |ed, args| set_window_variable(ed, 0, args),
        "setwinvar({winnr}, {name}, {value}): set a window's variable or option.",
    )
    .types("(number, string, any): void")
    .method_base(2)
    .restricted(),
    Builtin::new(
        3..=4,
        |ed, args| get_window_variable(ed, args.number(0)?, Args(&args[1..])),
        "gettabwinvar({tabnr}, {winnr}, {name} [, {default}]): getwinvar() in another tab page.",
    )
    .types("(number, number, string, any): any"),
    Builtin::new(
        4..=4,
        |ed, args| set_window_variable(ed, args.number(0)?, Args(&args[1..])),
        "settabwinvar({tabnr}, {winnr}, {name}, {value}): setwinvar() in another tab page.",
    )
    .types("(number, number, string, any): void")
    .method_base(3)
    .restricted(),
    Builtin::new(2..=3, gettabvar, "gettabvar({tabnr}, {name} [, {default}]): a tab page's variable.")
        .types("(number, string, any): any"),
    Builtin::new(3..=3, settabvar, "settabvar({tabnr}, {name}, {value}): set a tab page's variable.")
        .types("(number, string, any): void")
        .method_base(2)
        .restricted(),
];

fn or_default(found: Option<Value>, args: Args) -> Result<Value> {
    Ok(found.or_else(|| args.get(2).cloned()).unwrap_or_else(|| "".into()))
}

fn variable(variables: &Dict, name: &[u8]) -> Option<Value> {
    if name.is_empty() { Some(variables.clone().into()) } else { variables.get(name) }
}

/// For the current window; with no name, all options of these scopes.
fn option(ed: &Editor, name: &[u8], scopes: [Scope; 2]) -> Option<Value> {
    match name {
        b"" => Some(
            Dict::from_iter(
                OptionId::all()
                    .filter(|id| scopes.contains(&id.row().scope))
                    .map(|id| (id.row().name, ed.option(id, Target::Local))),
            )
            .into(),
        ),
        [b'l', b':', name @ ..] => ed.option_named(name, Target::Local),
        [b'g', b':', name @ ..] => ed.option_named(name, Target::Global),
        _ => ed.option_named(name, Target::Both),
    }
}

fn assign(ed: &mut Editor, variables: Dict, args: Args) -> Result<()> {
    let name = args.string(1)?;
    if name.is_empty() || !name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_#".contains(byte)) {
        bail!("E461: Illegal variable name: {name}");
    }
    ed.claim_variable_anywhere(&variables, &name);
    variables.insert(name, args[2].clone());
    Ok(())
}

fn getbufvar(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.check_number_or_string(&args[0])?;
    let found = match (ed.buffer_from(&args[0]), args.string(1)?.as_bytes()) {
        (None, _) => None,
        (Some(id), [b'&', name @ ..]) => match OptionId::find(name).filter(|own| own.row().scope == Scope::Buffer) {
            Some(own) => Some(ed.option_of_buffer(own, ed.buffer(id)?)),
            None => ed.in_buffer(id, |ed| Ok(option(ed, name, [Scope::Buffer, Scope::GlobalOrBuffer])))?,
        },
        (Some(id), name) => variable(&ed.buffer(id)?.variables, name),
    };
    or_default(found, args)
}

fn setbufvar(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.check_number_or_string(&args[0])?;
    match (ed.buffer_from(&args[0]), args.string(1)?.as_bytes()) {
        (None, _) if ed.speaks_neovim() && matches!(args[0], Value::String(_)) => {
            bail!("E94: No matching buffer for {}", args.string(0)?)
        }
        (None, _) => {}
        (Some(id), [b'&', name @ ..]) => {
            ed.in_buffer(id, |ed| ed.set_option_named(name, args[2].clone(), Target::Local))?
        }
        (_, b"changedtick") => bail!("E46: Cannot change read-only variable \"b:changedtick\""),
        (Some(id), _) => assign(ed, ed.buffer(id)?.variables.clone(), args)?,
    }
    Ok(0.into())
}

fn window(ed: &Editor, tab: i64, args: Args) -> Result<Option<WindowId>> {
    Ok(window_in_tab(ed, tab, args.number(0)?))
}

fn get_window_variable(ed: &mut Editor, tab: i64, args: Args) -> Result<Value> {
    let found = match (window(ed, tab, args)?, args.string(1)?.as_bytes()) {
        (None, _) => None,
        (Some(id), [b'&', name @ ..]) => {
            ed.in_window(id, |ed| Ok(option(ed, name, [Scope::Window, Scope::GlobalOrWindow])))?
        }
        (Some(id), name) => variable(&ed.window(id)?.variables, name),
    };
    or_default(found, args)
}

fn set_window_variable(ed: &mut Editor, tab: i64, args: Args) -> Result<Value> {
    match (window(ed, tab, args)?, args.string(1)?.as_bytes()) {
        (None, _) => {}
        (Some(id), [b'&', name @ ..]) => {
            ed.in_window(id, |ed| ed.set_option_named(name, args[2].clone(), Target::Local))?
        }
        (Some(id), _) => assign(ed, ed.window(id)?.variables.clone(), args)?,
    }
    Ok(0.into())
}

fn gettabvar(ed: &mut Editor, args: Args) -> Result<Value> {
    let name = args.string(1)?;
    or_default(tab_index(ed, args.number(0)?).and_then(|index| variable(&ed.tabs.pages[index].variables, &name)), args)
}

fn settabvar(ed: &mut Editor, args: Args) -> Result<Value> {
    tab_index(ed, args.number(0)?)
        .map_or(Ok(()), |index| assign(ed, ed.tabs.pages[index].variables.clone(), args))
        .map(|()| 0.into())
}
