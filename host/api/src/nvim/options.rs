//! Options, with booleans for flags.

use super::args::{ApiArgs, ApiOptions, buffer_handle, row, window_handle};
use tenon_editor::buffers::Fate;
use tenon_editor::options::{Initial, OptionId, Scope, Setting, Target, opt};
use tenon_editor::{Args, BufferId, Builtin, Dict, Editor, Result, Value, WindowId, bail, dict, error};

pub const ROWS: &[Builtin] = &[
    row!(2, get_value, "nvim_get_option_value({name}, {opts}): an option, by `scope`, `buf`, `win` or `filetype`.")
        .types("(string, dict): any"),
    row!(3, set_value, "nvim_set_option_value({name}, {value}, {opts}): sets an option, by `scope`, `buf` or `win`.")
        .types("(string, any, dict): any"),
    row!(2, get_info, "nvim_get_option_info2({name}, {opts}): an option's names, type, scope and default.")
        .types("(string, dict): dict"),
    row!(1, get_info, "nvim_get_option_info({name}): as `nvim_get_option_info2()`. Deprecated.")
        .types("(string): dict"),
    row!(0, get_all_info, "nvim_get_all_options_info(): `nvim_get_option_info2()` for every option, by name.")
        .types("(): dict"),
    row!(
        1,
        get_changed,
        "options_changed({local}): with {local}, the local values that differ from the global ones; else the values that differ from the defaults."
    )
    .types("(bool): dict"),
    row!(1, |ed, args| get(ed, &args[0], Place::Global), "nvim_get_option({name}): a global value. Deprecated.")
        .types("(string): any"),
    row!(
        2,
        |ed, args| set(ed, &args, Place::Global),
        "nvim_set_option({name}, {value}): sets a global value. Deprecated."
    )
    .types("(string, any): any"),
    row!(
        2,
        |ed, args| get(ed, &args[1], place(ed, b"b", &args[0])?),
        "nvim_buf_get_option({buffer}, {name}): Deprecated."
    )
    .types("(number, string): any"),
    row!(
        2,
        |ed, args| get(ed, &args[1], place(ed, b"l", &args[0])?),
        "nvim_win_get_option({window}, {name}): Deprecated."
    )
    .types("(number, string): any"),
    row!(
        3,
        |ed, args| set(ed, &args[1..], place(ed, b"b", &args[0])?),
        "nvim_buf_set_option({buffer}, {name}, {value}): sets a local value. Deprecated."
    )
    .types("(number, string, any): any"),
    row!(
        3,
        |ed, args| set(ed, &args[1..], place(ed, b"l", &args[0])?),
        "nvim_win_set_option({window}, {name}, {value}): sets a local value. Deprecated."
    )
    .types("(number, string, any): any"),
    row!(
        3,
        |ed, args| get(ed, &args[2], place(ed, &args.text(0)?, &args[1])?),
        "nvim__get_option({scope}, {handle}, {name}): an option, for `vim.o` and its kin."
    )
    .types("(string, number, string): any"),
    row!(
        4,
        |ed, args| set(ed, &args[2..], place(ed, &args.text(0)?, &args[1])?),
        "nvim__set_option({scope}, {handle}, {name}, {value}): sets an option, for `vim.o` and its kin."
    )
    .types("(string, number, string, any): any"),
];

/// Which value of an option is meant.
#[derive(Clone, Copy)]
enum Place {
    /// As for `:set`.
    InEffect,
    Global,
    /// As for `:setlocal`.
    Local,
    Buffer(BufferId),
    /// As for `:set` in that window, except that no global value changes.
    Window(WindowId),
    WindowLocal(WindowId),
}

#[inline]
fn place(ed: &Editor, scope: &[u8], handle: &Value) -> Result<Place> {
    Ok(match scope {
        b"g" => Place::Global,
        b"b" => Place::Buffer(buffer_handle(ed, handle)?),
        b"w" => Place::Window(window_handle(ed, handle)?),
        b"l" => Place::WindowLocal(window_handle(ed, handle)?),
        _ => Place::InEffect,
    })
}

fn place_from(ed: &Editor, options: &Dict) -> Result<Place> {
    options.check_keys("scope:S buf:I win:I filetype:S")?;
    let scope = options.given("scope").map(|scope| scope.to_str()).transpose()?;
    match (scope.as_deref(), options.given("buf"), options.given("win")) {
        (Some(b"global"), ..) => Ok(Place::Global),
        (None | Some(b"local"), Some(buffer), _) => place(ed, b"b", &buffer),
        (None, _, Some(window)) => place(ed, b"w", &window),
        (Some(b"local"), _, Some(window)) => place(ed, b"l", &window),
        (Some(b"local"), ..) => Ok(Place::Local),
        (None, ..) => Ok(Place::InEffect),
        _ => bail!("Invalid 'scope': expected 'local' or 'global'"),
    }
}

#[inline]
fn option_id(name: &Value) -> Result<OptionId> {
    let name = name.to_str()?;
    OptionId::find(&name).ok_or_else(|| error!("Unknown option '{name}'"))
}

#[inline]
fn check_scope(id: OptionId, place: Place) -> Result<()> {
    match (place, id.row().scope) {
        (Place::Buffer(_), Scope::Window | Scope::GlobalOrWindow) => {
            bail!("'buf' cannot be passed for window-local option '{}'", id.row().name)
        }
        _ => Ok(()),
    }
}

/// Neovim made these strings, and its plugins set and compare them as such.
const NUMBERS_AS_TEXT: [OptionId; 1] = [opt::foldcolumn];

#[inline]
fn typed(id: OptionId, value: Value) -> Value {
    match value {
        Value::Number(-1) if id.is_flag() => Value::Null,
        Value::Number(number) if id.is_flag() => (number != 0).into(),
        Value::Number(number) if NUMBERS_AS_TEXT.contains(&id) => number.to_string().into(),
        other => other,
    }
}

fn get(ed: &mut Editor, name: &Value, place: Place) -> Result<Value> {
    let id = option_id(name)?;
    check_scope(id, place)?;
    let value = match place {
        Place::Buffer(buffer) if id == opt::modified => ed.buffer(buffer)?.is_modified().into(),
        Place::InEffect => ed.option(id, Target::Both),
        Place::Global => ed.option(id, Target::Global),
        Place::Local => ed.option(id, Target::Local),
        Place::Buffer(buffer) => match ed.buffer(buffer)?.options.get(id) {
            Some(setting) => setting.value.clone(),
            None if id.row().scope == Scope::GlobalOrBuffer => id.unset_marker(),
            None => ed.option(id, Target::Both),
        },
        Place::Window(window) => {
            let window = ed.window(window)?;
            ed.setting_for(id, window, ed.buffer_of(window)).value.clone()
        }
        Place::WindowLocal(window) => ed.in_window(window, |ed| Ok(ed.option(id, Target::Local)))?,
    };
    Ok(typed(id, value))
}

/// `args` starts with the name and the value.
fn set(ed: &mut Editor, args: &[Value], place: Place) -> Result<Value> {
    let id = option_id(&args[0])?;
    check_scope(id, place)?;
    let is_global_or_local = matches!(id.row().scope, Scope::GlobalOrBuffer | Scope::GlobalOrWindow);
    let value = match (&args[1], id.row().initial) {
        (Value::Null, _) if is_global_or_local && !matches!(place, Place::InEffect | Place::Global) => Value::Null,
        (Value::Null, _)
            if !matches!(place, Place::Global) && matches!(id.row().scope, Scope::Buffer | Scope::Window) =>
        {
            ed.option(id, Target::Global)
        }
        (Value::Null, _) if !matches!(place, Place::InEffect | Place::Global) => ed.option(id, Target::Global),
        (Value::Null, _) => ed.options.defaults.get(id).map(|setting| setting.value.clone()).unwrap_or_default(),
        (Value::String(text), _) if NUMBERS_AS_TEXT.contains(&id) => {
            args[1].to_number()?.max((text.len() > 1).into()).into()
        }
        (Value::Bool(_) | Value::Number(_), Initial::Flag(_)) | (Value::Number(_), Initial::Number(_)) => {
            args[1].clone()
        }
        (Value::String(_) | Value::Number(_) | Value::Func(_), _) if id.is_string() => args[1].clone(),
        (other, _) => {
            let given = match other {
                Value::Bool(flag) => format!("boolean {flag}"),
                Value::String(text) => format!("string \"{text}\""),
                _ => return Err(super::args::mistyped("valid option type", "value", other)),
            };
            bail!("Invalid value for option '{}': expected {}, got {given}", id.row().name, type_name(id))
        }
    };
    let assign = |target| move |ed: &mut Editor| ed.set_option(id, value, target);
    match place {
        Place::InEffect => assign(Target::Both)(ed),
        Place::Global => assign(Target::Global)(ed),
        Place::Local => assign(Target::Local)(ed),
        Place::Buffer(buffer) => ed.in_buffer(buffer, assign(Target::Local)),
        Place::Window(window) if !is_global_or_local => ed.in_window(window, assign(Target::Both)),
        Place::Window(window) | Place::WindowLocal(window) => ed.in_window(window, assign(Target::Local)),
    }?;
    Ok(Value::Null)
}

fn get_value(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.options(1)?;
    let Some(filetype) = options.string("filetype")? else { return get(ed, &args[0], place_from(ed, &options)?) };
    let buffer = ed.without_autocmds(|ed| ed.new_buffer(b"", false))?;
    ed.buffer_mut(buffer)?.loaded = true;
    let value = ed.in_buffer(buffer, |ed| {
        ed.set_option(opt::filetype, filetype, Target::Local)?;
        get(ed, &args[0], Place::InEffect)
    });
    ed.without_autocmds(|ed| ed.close_buffer(buffer, Fate::Wipe, true))?;
    value
}

fn set_value(ed: &mut Editor, args: Args) -> Result<Value> {
    set(ed, &args, place_from(ed, &args.options(2)?)?)
}

/// The lists in which an item may be there twice.
const REPEATING: [&str; 8] =
    ["debug", "mousescroll", "redrawdebug", "rightleftcmd", "varsofttabstop", "vartabstop", "whichwrap", "wildmode"];

fn type_name(id: OptionId) -> &'static str {
    match id.row().initial {
        Initial::Flag(_) => "boolean",
        Initial::Number(_) if !NUMBERS_AS_TEXT.contains(&id) => "number",
        _ => "string",
    }
}

fn describe(ed: &Editor, id: OptionId, setting: &Setting) -> Value {
    let row = id.row();
    let default = ed.options.defaults.get(id).map(|setting| setting.value.clone()).unwrap_or_default();
    let scope = match row.scope {
        Scope::Global => "global",
        Scope::Buffer | Scope::GlobalOrBuffer => "buf",
        Scope::Window | Scope::GlobalOrWindow => "win",
    };
    let allows_duplicates = !matches!(row.initial, Initial::List(_)) || REPEATING.contains(&row.name);
    let was_set = setting.origin.script != 0 || setting.value.to_str().ok() != default.to_str().ok();
    let info = dict! {
        "name" => row.name, "shortname" => row.short, "type" => type_name(id), "default" => typed(id, default),
        "scope" => scope, "global_local" => matches!(row.scope, Scope::GlobalOrBuffer | Scope::GlobalOrWindow),
        "commalist" => matches!(row.initial, Initial::List(_)), "allows_duplicates" => allows_duplicates, "was_set" => was_set,
        "flaglist" => matches!(row.initial, Initial::Letters(_)) || id == opt::whichwrap,
        "last_set_sid" => setting.origin.script, "last_set_linenr" => setting.origin.line, "last_set_chan" => 0,
    };
    info.into()
}

fn get_info(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = option_id(&args[0])
        .map_err(|_| error!("Invalid option (not found): '{}'", args.text(0).unwrap_or_default()))?;
    let (window, buffer) = match place_from(ed, &args.options(1)?)? {
        Place::Global => return Ok(describe(ed, id, ed.options.global.get(id).unwrap_or(ed.setting(id)))),
        Place::Buffer(buffer) => (ed.win(), ed.buffer(buffer)?),
        Place::Window(window) | Place::WindowLocal(window) => (ed.window(window)?, ed.buffer_of(ed.window(window)?)),
        Place::InEffect => (ed.win(), ed.buf()),
        Place::Local => {
            let own = ed.win().options.get(id).or(ed.buf().options.get(id)).or(ed.options.defaults.get(id));
            return Ok(describe(ed, id, own.unwrap_or(ed.setting(id))));
        }
    };
    Ok(describe(ed, id, ed.setting_for(id, window, buffer)))
}

fn get_all_info(ed: &mut Editor, _: Args) -> Result<Value> {
    Ok(OptionId::all().map(|id| (id.row().name, describe(ed, id, ed.setting(id)))).collect::<Dict>().into())
}

fn get_changed(ed: &mut Editor, args: Args) -> Result<Value> {
    let is_local = args.flag(0)?;
    let changed = OptionId::all().filter_map(|id| {
        let global = ed.option(id, Target::Global);
        let (own, usual) = match id.row().scope {
            _ if !is_local => (global, ed.options.defaults.get(id)?.value.clone()),
            Scope::Global => return None,
            Scope::Buffer | Scope::Window => (ed.option(id, Target::Local), global),
            _ => (Some(ed.option(id, Target::Local)).filter(|own| !own.equals(&id.unset_marker(), false))?, global),
        };
        (!own.equals(&usual, false)).then(|| (id.row().name, typed(id, own)))
    });
    Ok(changed.collect::<Dict>().into())
}
