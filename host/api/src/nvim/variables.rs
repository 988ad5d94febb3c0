//! Variables of every scope.

use super::args::{ApiArgs, buffer_handle, row, tab_handle, window_handle};
use tenon_editor::value::Lock;
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Str, Value, bail, error};

pub const ROWS: &[Builtin] = &[
    row!(1, get::<'g'>, "nvim_get_var({name}): a global variable.").types("(string): any"),
    row!(2, set::<'g'>, "nvim_set_var({name}, {value}): sets a global variable.").types("(string, any): any"),
    row!(1, delete::<'g'>, "nvim_del_var({name}): removes a global variable.").types("(string): any"),
    row!(1, get::<'v'>, "nvim_get_vvar({name}): a `v:` variable.").types("(string): any"),
    row!(2, set::<'v'>, "nvim_set_vvar({name}, {value}): sets a `v:` variable.").types("(string, any): any"),
    row!(2, get::<'b'>, "nvim_buf_get_var({buffer}, {name}): a buffer's variable.").types("(number, string): any"),
    row!(3, set::<'b'>, "nvim_buf_set_var({buffer}, {name}, {value}): sets a buffer's variable.")
        .types("(number, string, any): any"),
    row!(2, delete::<'b'>, "nvim_buf_del_var({buffer}, {name}): removes a buffer's variable.")
        .types("(number, string): any"),
    row!(2, get::<'w'>, "nvim_win_get_var({window}, {name}): a window's variable.").types("(number, string): any"),
    row!(3, set::<'w'>, "nvim_win_set_var({window}, {name}, {value}): sets a window's variable.")
        .types("(number, string, any): any"),
    row!(2, delete::<'w'>, "nvim_win_del_var({window}, {name}): removes a window's variable.")
        .types("(number, string): any"),
    row!(2, get::<'t'>, "nvim_tabpage_get_var({tabpage}, {name}): a tab page's variable.")
        .types("(number, string): any"),
    row!(3, set::<'t'>, "nvim_tabpage_set_var({tabpage}, {name}, {value}): sets a tab page's variable.")
        .types("(number, string, any): any"),
    row!(2, delete::<'t'>, "nvim_tabpage_del_var({tabpage}, {name}): removes a tab page's variable.")
        .types("(number, string): any"),
    row!(
        3,
        get_any,
        "nvim__get_variable({scope}, {handle}, {name}): a variable, with `v:none` for null; null if there is none."
    )
    .types("(string, number, string): any"),
    Builtin::new(
        3..=4,
        set_any,
        "nvim__set_variable({scope}, {handle}, {name} [, {value}]): sets or removes a variable.",
    )
    .types("(string, number, string, any): any")
    .restricted(),
];

#[inline]
fn scope_of(ed: &Editor, scope: char, handle: &Value) -> Result<Dict> {
    Ok(match scope {
        'b' => &ed.buffer(buffer_handle(ed, handle)?)?.variables,
        'w' => &ed.window(window_handle(ed, handle)?)?.variables,
        't' => &ed.tabs.get(tab_handle(ed, handle)?)?.variables,
        'v' => &ed.variables.vim,
        _ => &ed.variables.global,
    }
    .clone())
}

/// The name follows the handle, in the scopes that have one.
const fn name_index(scope: char) -> usize {
    if matches!(scope, 'g' | 'v') { 0 } else { 1 }
}

fn get<const SCOPE: char>(ed: &mut Editor, args: Args) -> Result<Value> {
    let name = args.text(name_index(SCOPE))?;
    look_up(ed, SCOPE, &args[0], &name)?.ok_or_else(|| error!("Key not found: {name}"))
}

#[inline]
fn look_up(ed: &mut Editor, scope: char, handle: &Value, name: &Str) -> Result<Option<Value>> {
    if scope == 'v' {
        ed.prepare_vvar(name);
    }
    let found = scope_of(ed, scope, handle)?.get(name);
    let is_autoloaded = || {
        scope == 'g'
            && name.contains(&b'#')
            && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || b"_#".contains(&byte))
    };
    Ok(found.or_else(|| is_autoloaded().then(|| ed.eval(format!("g:{name}")).ok()).flatten()))
}

fn set<const SCOPE: char>(ed: &mut Editor, args: Args) -> Result<Value> {
    store(ed, SCOPE, &args[0], args.text(name_index(SCOPE))?, args.last().cloned())
}

fn delete<const SCOPE: char>(ed: &mut Editor, args: Args) -> Result<Value> {
    get::<SCOPE>(ed, args)?;
    store(ed, SCOPE, &args[0], args.text(name_index(SCOPE))?, None)
}

fn store(ed: &mut Editor, scope: char, handle: &Value, name: Str, value: Option<Value>) -> Result<Value> {
    if scope == 'v' && value.is_none() {
        bail!("Key is fixed: {name}");
    }
    if scope == 'v' {
        return match ed.assign_vvar(&name, value.unwrap_or_default()) {
            Ok(()) => Ok(Value::Null),
            Err(_) if !ed.variables.vim.contains(&name) => bail!("Dict is locked"),
            Err(_) if ed.is_read_only_vvar(&name) => bail!("Key is read-only: {name}"),
            Err(_) => bail!("Setting v:{name} to value with wrong type"),
        };
    }
    let variables = scope_of(ed, scope, handle)?;
    if scope == 'b' && name == "changedtick" {
        bail!("Key is read-only: {name}");
    }
    if variables.lock() != Lock::Open || !variables.entry_lock(&name).is_empty() {
        bail!("Key is locked: {name}");
    }
    ed.claim_variable_anywhere(&variables, &name);
    match value {
        Some(value) => variables.insert(name, value),
        None => variables.remove(name),
    };
    Ok(Value::Null)
}

fn scope_letter(args: Args) -> Result<char> {
    Ok(args.text(0)?.first().map_or('g', |&letter| letter.into()))
}

fn get_any(ed: &mut Editor, args: Args) -> Result<Value> {
    let found = look_up(ed, scope_letter(args)?, &args[1], &args.text(2)?)?;
    Ok(found.map_or(Value::Null, |value| if let Value::Null = value { Value::None } else { value }))
}

fn set_any(ed: &mut Editor, args: Args) -> Result<Value> {
    store(ed, scope_letter(args)?, &args[1], args.text(2)?, args.get(3).cloned())
}
