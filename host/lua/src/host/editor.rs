//! Rows that reach the editor: its functions, messages, patterns and keys.

use super::{function, optional_function, results};
use crate::bridge::{Bridge, Offered};
use bstr::ByteSlice;
use std::collections::BTreeMap;
use tenon_editor::keys::{self, Key};
use tenon_editor::owner::Slot;
use tenon_editor::{Args, Builtin, Dict, Editor, Func, Result, Value, bail, error};

pub const ROWS: &[Builtin] = &[
    Builtin::new(0..=0, api_functions, "api_functions(): the rows of Neovim's API, by name."),
    Builtin::new(1..=1, api_function, "api_function({name}): a part of the API that a plugin provides, if one does."),
    Builtin::new(1..=1, vim_function, "vim_function({name}): calls the Vim script function of that name."),
    Builtin::new(
        0..=0,
        |ed, _| Ok(ed.starting.into()),
        "is_starting(): whether the configuration is still being read.",
    ),
    Builtin::new(1..=1, after_start, "after_start({callback}): calls it once the first screen is there."),
    Builtin::new(1..=1, print, "print({text}): shows a message."),
    Builtin::new(
        0..=9,
        |ed, _| Ok(Bridge::of(ed)?.in_fast_event.get().into()),
        "in_fast_event(): in a vim.uv callback?",
    ),
    Builtin::new(2..=usize::MAX, request, "rpcrequest({channel}, {method}, {args}...): the answer of a client."),
    Builtin::new(
        5..=5,
        match_line,
        "match_line({pattern}, {buffer}, {row}, {first}, {last}): as match_pattern(), within a line.",
    ),
    Builtin::new(2..=2, match_pattern, "match_pattern({pattern}, {text}): the start and end of the first match."),
    Builtin::new(1..=2, on_key, "on_key({namespace}, {listener}): sets or removes a listener."),
    Builtin::new(0..=0, |ed, _| Ok(ed.state::<KeyListeners>().all.len().into()), "key_listener_count(): how many."),
    Builtin::new(3..=3, attach_ui, "ui_attach({namespace}, {options}, {handler}): shows widgets in Lua."),
    Builtin::new(1..=1, detach_ui, "ui_detach({namespace}): ends that."),
];

fn namespace(ed: &mut Editor, args: Args) -> Result<i64> {
    let exists = |id: &u32| ed.namespaces().exists(tenon_editor::extmarks::Namespace(*id));
    Ok(u32::try_from(args.number(0)?).ok().filter(exists).ok_or_else(|| error!("invalid ns_id"))?.into())
}

fn attach_ui(ed: &mut Editor, args: Args) -> Result<Value> {
    let (namespace, options, handler) = (namespace(ed, args)?, args.dict(1).unwrap_or_default(), function(args, 2)?);
    if !options.to_vec().iter().any(|(_, value)| value.is_truthy()) {
        bail!("opts table must contain at least one 'true' ext_widget");
    }
    tenon_rpc::ui::attach_script(ed, namespace, &options, handler).map(|()| results([]))
}

fn detach_ui(ed: &mut Editor, args: Args) -> Result<Value> {
    let namespace = namespace(ed, args)?;
    tenon_rpc::ui::detach_script(ed, namespace).map(|()| results([]))
}

fn api_functions(ed: &mut Editor, _: Args) -> Result<Value> {
    let rows = ed.functions.builtins().filter(|row| row.name.starts_with("nvim_"));
    let offer = |row: &'static Builtin| match (row.name == "nvim_buf_get_lines")
        .then(|| ed.functions.builtin(b"nvim__get_block"))
    {
        Some(Some(block)) => Offered::Lines { row, block },
        _ => Offered::Api(row),
    };
    Ok(rows.map(|row| (row.name, offer(row).into_value())).collect::<Dict>().into())
}

fn api_function(ed: &mut Editor, args: Args) -> Result<Value> {
    let name = args.string(0)?;
    let is_provided = name.starts_with(b"nvim_")
        && (ed.functions.added(&name).is_some() || ed.provide(tenon_editor::services::Missing::Function(&name))?);
    if is_provided { vim_function(ed, args) } else { Ok(Value::Null) }
}

fn vim_function(ed: &mut Editor, args: Args) -> Result<Value> {
    let name = args.string(0)?;
    Ok(Offered::Script { row: ed.functions.builtin(&name), name }.into_value())
}

fn after_start(ed: &mut Editor, args: Args) -> Result<Value> {
    let callback = function(args, 0)?;
    let run = move |ed: &mut Editor| {
        tenon_events::note_quiet_callback(ed);
        callback.call(ed, &[]).map(drop)
    };
    ed.as_user(|ed| tenon_events::timer::schedule(ed, run));
    Ok(Value::Null)
}

fn print(ed: &mut Editor, args: Args) -> Result<Value> {
    let text = args.string(0)?.replace("\0", "^@");
    let show = move |ed: &mut Editor| {
        ed.messages.next_kind = Some("lua_print");
        ed.message_in(text, "");
    };
    match &ed.state::<super::work::Parent>().0 {
        Some(parent) => parent.post(show),
        None => show(ed),
    }
    Ok(Value::Null)
}

fn request(ed: &mut Editor, args: Args) -> Result<Value> {
    if Bridge::of(ed)?.in_fast_event.get() {
        bail!("E5560: rpcrequest must not be called in a fast event context");
    }
    let id = args.number(0)?;
    let channel = tenon_rpc::channel::find(ed, id).ok_or_else(|| error!("Invalid channel: {id}"))?;
    channel.request(ed, &args.string(1)?, &args[2..])
}

fn match_pattern(ed: &mut Editor, args: Args) -> Result<Value> {
    let pattern = ed.pattern(&args.string(0)?, false)?;
    Ok(bounds(ed.find_in_str(&pattern, &args.string(1)?, 0)?.map(|captures| captures.range())))
}

fn match_line(ed: &mut Editor, args: Args) -> Result<Value> {
    let (pattern, number) = (ed.pattern(&args.string(0)?, false)?, args.number(1)?);
    let buffer = if number == 0 { ed.buf() } else { ed.buffer(tenon_editor::BufferId(number as usize))? };
    let Some(row) = usize::try_from(args.number(2)?).ok().filter(|&row| row < buffer.line_count()) else {
        tenon_editor::bail!("invalid row");
    };
    let line = buffer.text().peek(row + 1);
    let within =
        |index| args.number(index).map(|col| usize::try_from(col).map_or(line.len(), |col| col.min(line.len())));
    let text = line.get(within(3)?..within(4)?).unwrap_or_default();
    Ok(bounds(ed.find_in_str(&pattern, text, 0)?.map(|captures| captures.range())))
}

fn bounds(found: Option<std::ops::Range<usize>>) -> Value {
    found.map_or(Value::Null, |range| results([range.start.into(), range.end.into()]))
}

#[derive(Default)]
struct KeyListeners {
    all: BTreeMap<i64, Func>,
    is_hooked: bool,
    /// Keys that a listener reads or runs are not reported to it.
    is_running: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct KeyListenerSlot(i64);

impl Slot for KeyListenerSlot {
    type State = Option<Func>;

    fn read(&self, ed: &Editor) -> Option<Func> {
        ed.states.get::<KeyListeners>()?.all.get(&self.0).cloned()
    }

    fn write(&self, ed: &mut Editor, listener: Option<Func>) {
        let all = &mut ed.state::<KeyListeners>().all;
        match listener {
            Some(listener) => all.insert(self.0, listener),
            None => all.remove(&self.0),
        };
    }

    fn describe(&self) -> String {
        "key listener".into()
    }
}

fn on_key(ed: &mut Editor, args: Args) -> Result<Value> {
    if !std::mem::replace(&mut ed.state::<KeyListeners>().is_hooked, true) {
        ed.typeahead.listeners.push(tell_of_key);
    }
    ed.register(KeyListenerSlot(args.number(0)?), optional_function(args, 1));
    Ok(Value::Null)
}

/// A listener that returns an empty string discards the key, and one that fails is removed.
fn tell_of_key(ed: &mut Editor, key: Key, typed: &[Key]) -> bool {
    if std::mem::replace(&mut ed.state::<KeyListeners>().is_running, true) {
        return true;
    }
    let args = [keys::encode(&[key]).into(), keys::encode(typed).into()];
    let mut is_kept = true;
    for (namespace, listener) in ed.state::<KeyListeners>().all.clone() {
        let discards = listener.call(ed, &args).and_then(|answer| match answer {
            Value::String(text) if !text.is_empty() => {
                bail!("Error executing vim.on_key() callbacks:\nWith ns_id {namespace}: return string must be empty")
            }
            answer => Ok(matches!(answer, Value::String(_))),
        });
        match discards {
            Ok(discards) => is_kept &= !discards,
            Err(error) => {
                KeyListenerSlot(namespace).write(ed, None);
                ed.show_error(&error);
            }
        }
    }
    ed.state::<KeyListeners>().is_running = false;
    is_kept
}
