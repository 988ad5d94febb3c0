//! User commands.

use super::args::{ApiArgs, ApiOptions, buffer_handle, done, expected, row};
use super::parsing::address_name;
use tenon_editor::ex::{Address, Completion, Takes, UserAction, UserCommand};
use tenon_editor::{Args, BufferId, Builtin, Dict, Editor, Result, Str, Value, bail, dict};

pub const ROWS: &[Builtin] = &[
    row!(
        3,
        |ed, args| create(ed, None, args),
        "nvim_create_user_command({name}, {command}, {opts}): defines a command that runs text or calls a function."
    )
    .types("(string, any, dict): any"),
    row!(
        4,
        |ed, args| create(ed, Some(buffer_handle(ed, &args[0])?), Args(&args[1..])),
        "nvim_buf_create_user_command({buffer}, {name}, {command}, {opts}): defines a command in a buffer."
    )
    .types("(number, string, any, dict): any"),
    row!(1, |ed, args| delete(ed, None, &args.text(0)?), "nvim_del_user_command({name}): removes a command.")
        .types("(string): any"),
    row!(
        2,
        |ed, args| delete(ed, Some(buffer_handle(ed, &args[0])?), &args.text(1)?),
        "nvim_buf_del_user_command({buffer}, {name}): removes a buffer's command."
    )
    .types("(number, string): any"),
    row!(
        1,
        |ed, args| list(ed, None, &args.options(0)?),
        "nvim_get_commands({opts}): the global user commands, by name."
    )
    .types("(dict): dict"),
    row!(
        2,
        |ed, args| list(ed, Some(buffer_handle(ed, &args[0])?), &args.options(1)?),
        "nvim_buf_get_commands({buffer}, {opts}): a buffer's user commands, by name."
    )
    .types("(number, dict): dict"),
];

const ATTRIBUTES: [&str; 9] = ["nargs", "bang", "bar", "register", "keepscript", "addr", "range", "count", "complete"];

fn create(ed: &mut Editor, buffer: Option<BufferId>, args: Args) -> Result<Value> {
    let (name, options) = (args.text(0)?, args.options(2)?);
    // The SDK gives the last two to every kind of command.
    options.check_keys(
        "addr bang bar complete count desc force keepscript nargs preview range register outer_lines own_end",
    )?;
    if !name.iter().all(u8::is_ascii_alphanumeric) {
        bail!("Invalid command name: '{name}'");
    }
    if !name.first().is_some_and(u8::is_ascii_uppercase) {
        bail!("Invalid command name (must start with uppercase): '{name}'");
    }
    if !options.flag_or("force", true) && ed.user_commands(buffer)?.contains_key(&name) {
        bail!("E174: Command already exists: add ! to replace it: {name}");
    }
    let action = match &args[1] {
        Value::String(text) => UserAction::Text(text.clone()),
        Value::Func(func) => UserAction::Func(func.clone()),
        _ => return Err(expected("Function or String", "command")),
    };
    let mut command = UserCommand::new(name, action, ed.context);
    command.description = options.given("desc").map_or(Ok("".into()), |text| text.to_str())?;
    command.preview = options.function(ed, "preview")?;
    for key in ATTRIBUTES {
        match options.given(key) {
            None | Some(Value::Bool(false)) => {}
            Some(Value::Bool(true)) => command.set_attribute(ed, key.as_bytes())?,
            Some(function @ Value::Func(_)) => {
                command.complete = Some(Completion { kind: "customlist".into(), function: Some(function) });
            }
            Some(value) => command.set_attribute(ed, format!("{key}={}", value.to_str()?).as_bytes())?,
        }
    }
    ed.define_command(buffer, command);
    Ok(Value::Null)
}

fn delete(ed: &mut Editor, buffer: Option<BufferId>, name: &Str) -> Result<Value> {
    if !ed.user_commands(buffer)?.contains_key(name) {
        bail!("Invalid command (not found): {name}");
    }
    done(ed.delete_command(buffer, name))
}

fn describe(command: &UserCommand, has_nulls: bool) -> Value {
    let has = |flag| command.takes.contains(flag);
    let definition = match &command.action {
        UserAction::Text(text) if command.description.is_empty() => text,
        _ => &command.description,
    };
    let entry = dict! {
        "name" => &command.name, "definition" => definition, "nargs" => command.nargs, "bang" => has(Takes::BANG),
        "bar" => has(Takes::BAR), "register" => has(Takes::REGISTER), "keepscript" => command.keep_script,
        "script_id" => command.context.script, "preview" => command.preview.is_some(), "count" => Value::Null,
        "range" => Value::Null, "complete" => Value::Null, "complete_arg" => Value::Null,
        "addr" => if command.address == Address::Lines { Value::Null } else { address_name(command.address).into() },
    };
    match command.default_count {
        Some(count) => entry.insert(if has(Takes::COUNT) { "count" } else { "range" }, count.to_string()),
        None if has(Takes::RANGE) => entry.insert("range", if has(Takes::WHOLE) { "%" } else { "." }),
        None => None,
    };
    if let Some(completion) = &command.complete {
        entry.insert("complete", &completion.kind);
        if let Some(name @ Value::String(_)) = &completion.function {
            entry.insert("complete_arg", name.clone());
        }
    }
    // Lua has no use for a null here.
    entry.borrow_mut().entries.retain(|_, value| has_nulls || !value.is_null());
    entry.into()
}

fn list(ed: &mut Editor, buffer: Option<BufferId>, options: &Dict) -> Result<Value> {
    options.check_keys("builtin:B")?;
    if options.flag("builtin") {
        return if buffer.is_some() { Ok(Dict::default().into()) } else { bail!("builtin=true not implemented") };
    }
    let has_nulls = tenon_rpc::is_called_directly(ed) || !ed.context.lua;
    Ok(ed
        .user_commands(buffer)?
        .iter()
        .map(|(name, command)| (name, describe(command, has_nulls)))
        .collect::<Dict>()
        .into())
}
