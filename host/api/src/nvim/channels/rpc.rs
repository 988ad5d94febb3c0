//! Calls to the other side of an RPC channel, and the servers that let clients in.

use crate::launch::reason;
use tenon_editor::{Args, Builtin, Editor, ErrorKind, Result, Value, bail, error};
use tenon_rpc::{channel, server};

pub const ROWS: &[Builtin] = &[
    Builtin::new(2..=usize::MAX, request, "rpcrequest({channel}, {method} [, {arg}...]): calls it, and waits.")
        .types("(number, string): any")
        .restricted(),
    Builtin::new(2..=usize::MAX, notify, "rpcnotify({channel}, {method} [, {arg}...]): tells it; 0 tells all.")
        .types("(number, string): number")
        .restricted(),
    Builtin::new(0..=1, start, "serverstart([{address}]): listens at a path, a name or `host:port`, and says where.")
        .types("(string): string")
        .restricted(),
    Builtin::new(1..=1, stop, "serverstop({address}): stops listening there.").types("(string): number").restricted(),
    Builtin::new(0..=0, list, "serverlist(): the addresses that the editor listens at.")
        .types("(dict): any")
        .restricted(),
    Builtin::new(0..=0, |ed, _| Ok(tenon_rpc::metadata::describe(ed).into()), "api_info(): describes Neovim's API.")
        .types("(): dict"),
];

fn target(args: Args) -> Result<(i64, tenon_editor::Str)> {
    match &args[..2] {
        [Value::Number(id @ 0..), Value::String(method)] => Ok((*id, method.clone())),
        [Value::Number(0..), _] => bail!("E475: Invalid argument: Method name must be a string"),
        _ => bail!("E475: Invalid argument: Channel id must be a positive integer"),
    }
}

fn request(ed: &mut Editor, args: Args) -> Result<Value> {
    let (id, method) = target(args)?;
    let channel = channel::find(ed, id).ok_or_else(|| error!("Invalid channel: {id}"));
    let client = match channel.as_ref().ok().and_then(|channel| channel.details.get("client")) {
        Some(Value::Dict(client)) => client.string("name")?.map(|name| format!(" ({name})")).unwrap_or_default(),
        _ => String::new(),
    };
    channel.and_then(|channel| channel.request(ed, &method, &args[2..])).map_err(|error| match error.kind {
        ErrorKind::Message => error!("Error invoking '{method}' on channel {id}{client}:\n{error}"),
        _ => error,
    })
}

fn notify(ed: &mut Editor, args: Args) -> Result<Value> {
    let (id, method) = target(args)?;
    if id == 0 {
        channel::all(ed).iter().for_each(|channel| _ = channel.notify(ed, &method, &args[2..]));
    } else if !channel::find(ed, id).is_some_and(|channel| channel.notify(ed, &method, &args[2..])) {
        bail!("E475: Invalid argument: Channel doesn't exist");
    }
    Ok(1.into())
}

fn start(ed: &mut Editor, args: Args) -> Result<Value> {
    let started = server::start(ed, &args.string(0)?);
    Ok(started.map_err(|problem| error!("Failed to start server: {}", reason(&problem)))?.into())
}

fn stop(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::flag(server::stop(ed, &args.string(0)?)))
}

fn list(ed: &mut Editor, _: Args) -> Result<Value> {
    server::own_address(ed);
    Ok(Value::list(server::addresses(ed)))
}
