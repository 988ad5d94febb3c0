//! Mappings, and keys as text.

use super::args::{ApiArgs, ApiOptions, buffer_handle, done, row};
use tenon_editor::input::{Input, MapAction, MapModes, MapTarget, Mapping, Remap};
use tenon_editor::keys;
use tenon_editor::{Args, BufferId, Builtin, Editor, Result, Value, bail, error};

pub const ROWS: &[Builtin] = &[
    row!(
        4,
        |ed, args| set(ed, None, args),
        "nvim_set_keymap({mode}, {lhs}, {rhs}, {opts}): maps keys, or a `callback`."
    )
    .types("(string, string, string, dict): any"),
    row!(2, |ed, args| delete(ed, None, args), "nvim_del_keymap({mode}, {lhs}): removes a mapping.")
        .types("(string, string): any"),
    row!(1, |ed, args| list(ed, None, args), "nvim_get_keymap({mode}): the global mappings of a mode.")
        .types("(string): list<dict>"),
    row!(
        5,
        |ed, args| local(ed, args, set),
        "nvim_buf_set_keymap({buffer}, {mode}, {lhs}, {rhs}, {opts}): maps in a buffer."
    )
    .types("(number, string, string, string, dict): any"),
    row!(
        3,
        |ed, args| local(ed, args, delete),
        "nvim_buf_del_keymap({buffer}, {mode}, {lhs}): removes a buffer's mapping."
    )
    .types("(number, string, string): any"),
    row!(2, |ed, args| local(ed, args, list), "nvim_buf_get_keymap({buffer}, {mode}): a buffer's mappings of a mode.")
        .types("(number, string): list<dict>"),
    row!(
        4,
        replace_termcodes,
        "nvim_replace_termcodes({text}, {from_part}, {do_lt}, {special}): `<CR>` and so on as keys."
    )
    .types("(string, bool|number, bool|number, bool|number): string"),
    row!(3, feed_keys, "nvim_feedkeys({keys}, {mode}, {escape}): queues keys, as `feedkeys()` does.")
        .types("(string, string, bool|number): any"),
    row!(
        6,
        input_mouse,
        "nvim_input_mouse({button}, {action}, {modifier}, {grid}, {row}, {col}): queues a mouse event."
    )
    .types("(string, string, string, number, number, number): any"),
    row!(1, input, "nvim_input({keys}): queues keys in `<>` notation, as if they came from the terminal.")
        .types("(string): number"),
];

fn local(ed: &mut Editor, args: Args, act: fn(&mut Editor, Option<BufferId>, Args) -> Result<Value>) -> Result<Value> {
    act(ed, Some(buffer_handle(ed, &args[0])?), Args(&args[1..]))
}

/// A mode such as `n`, or `ia` for an abbreviation.
fn target(buffer: Option<BufferId>, args: Args) -> Result<MapTarget> {
    let name = args.text(0)?;
    let (letters, abbreviation) = name.strip_suffix(b"a").map_or((&name[..], false), |letters| (letters, true));
    let is_known =
        if abbreviation { matches!(letters, b"i" | b"c" | b"!") } else { letters.len() <= 1 && letters != b" " };
    let modes = MapModes::parse(letters).filter(|_| is_known);
    Ok(MapTarget { modes: modes.ok_or_else(|| error!("Invalid mode shortname: \"{name}\""))?, buffer, abbreviation })
}

fn set(ed: &mut Editor, buffer: Option<BufferId>, args: Args) -> Result<Value> {
    let (written, options) = (args.text(2)?, args.options(3)?);
    options.check_keys("callback desc:S expr:B noremap:B nowait:B replace_keycodes:B script:B silent:B unique:B")?;
    if options.flag("replace_keycodes") && !options.flag("expr") {
        bail!("\"replace_keycodes\" requires \"expr\"");
    }
    let action = match options.function(ed, "callback")? {
        Some(callback) => MapAction::Func(callback),
        None if written.eq_ignore_ascii_case(b"<Nop>") => MapAction::Keys(Vec::new()),
        None => MapAction::Keys(ed.parse_keys(&written)),
    };
    let remap = match (options.flag("script"), options.flag("noremap")) {
        (true, _) => Remap::Script,
        (_, true) => Remap::No,
        _ => Remap::Yes,
    };
    let mapping = Mapping {
        written,
        remap,
        is_by_client: tenon_rpc::is_called_directly(ed),
        silent: options.flag("silent"),
        expr: options.flag("expr"),
        nowait: options.flag("nowait"),
        replace_keycodes: options.flag("replace_keycodes"),
        description: options.string("desc")?.unwrap_or_default(),
        ..Mapping::new(left_side(ed, args)?, action, ed.context)
    };
    done(ed.map(target(buffer, args)?, mapping, options.flag("unique")))
}

fn delete(ed: &mut Editor, buffer: Option<BufferId>, args: Args) -> Result<Value> {
    done(ed.unmap(target(buffer, args)?, &left_side(ed, args)?))
}

fn left_side(ed: &Editor, args: Args) -> Result<Vec<keys::Key>> {
    Some(ed.parse_keys(&args.text(1)?)).filter(|keys| !keys.is_empty()).ok_or_else(|| error!("Invalid (empty) LHS"))
}

fn list(ed: &mut Editor, buffer: Option<BufferId>, args: Args) -> Result<Value> {
    let target = target(buffer, args)?;
    let describe = |(modes, mapping): (MapModes, std::rc::Rc<Mapping>)| {
        let entry = crate::vim::mappings::describe(MapTarget { modes, ..target }, &mapping);
        entry.insert("lhs", keys::to_notation(&mapping.lhs, "<"));
        entry.insert("buffer", buffer.map_or(0, |buffer| buffer.0));
        if mapping.remap == Remap::Script {
            entry.insert("noremap", 2);
        }
        entry
    };
    Ok(Value::list(ed.map_table(target)?.all(target.modes).into_iter().map(describe)))
}

fn replace_termcodes(ed: &mut Editor, args: Args) -> Result<Value> {
    let text = args.text(0)?;
    Ok(if args.flag(3)? { keys::encode(&ed.parse_keys(&text)) } else { text }.into())
}

fn feed_keys(ed: &mut Editor, args: Args) -> Result<Value> {
    done(ed.call("feedkeys", &args[..2]))
}

fn input_mouse(ed: &mut Editor, args: Args) -> Result<Value> {
    let (button, action) = (args.text(0)?, args.text(1)?);
    let name = match (&*button.lossy(), &*action.lossy()) {
        ("move", _) => "MouseMove".to_owned(),
        ("wheel", direction) => format!("ScrollWheel{direction}"),
        (button, "press") => format!("{button}Mouse"),
        (button, action) => format!("{button}{action}"),
    };
    let held: String = args.text(2)?.lossy().chars().filter(|&c| c != '-').flat_map(|c| [c, '-']).collect();
    let [key] = ed.parse_keys(format!("<{held}{name}>").as_bytes())[..] else {
        return Err(error!("Invalid button or action: {button} {action}"));
    };
    let (row, col) = (args.number(4)?.max(0) as usize, args.number(5)?.max(0) as usize);
    ed.typeahead.input.extend([Input::Mouse(key, row, col)]);
    Ok(Value::Null)
}

fn input(ed: &mut Editor, args: Args) -> Result<Value> {
    let text = args.text(0)?;
    let keys = ed.parse_keys(&text);
    ed.typeahead.input.extend(keys.into_iter().map(Input::Key));
    Ok(text.len().into())
}
