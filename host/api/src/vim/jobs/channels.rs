//! The `ch_*` functions.

use super::channel::{Channel, ERR, OUT, PART_NAMES, Part, payload, timeout};
use super::framing::Mode;
use super::job;
use std::fs::File;
use std::io::{self, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream, ToSocketAddrs};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::time::Duration;
use tenon_editor::value::Blob;
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Str, Value, bail, dict, error, list};
use tenon_events::stream;

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=2, open, "ch_open({address} [, {options}]): a channel to `host:port` or `unix:path`.")
        .types("(string, dict): channel")
        .restricted(),
    Builtin::new(
        1..=2,
        listen,
        "ch_listen({address} [, {options}]): gives each client of a port or `unix:path` to `callback`.",
    )
    .types("(string, dict): channel")
    .restricted(),
    Builtin::new(1..=1, close, "ch_close({handle}): closes a channel, with no callback.").types("(channel|job): void"),
    Builtin::new(1..=1, close_input, "ch_close_in({handle}): closes the part of a channel that is written to.")
        .types("(channel|job): void"),
    Builtin::new(1..=2, status, "ch_status({handle} [, {options}]): `open`, `buffered`, `closed` or `fail`.")
        .types("(channel|job, dict): string"),
    Builtin::new(1..=1, info, "ch_info({handle}): a dictionary that describes a channel.").types("(channel|job): dict"),
    Builtin::new(2..=2, set_options, "ch_setoptions({handle}, {options}): changes callbacks, modes and timeouts.")
        .types("(channel|job, dict): void"),
    Builtin::new(1..=1, can_read, "ch_canread({handle}): whether a message waits.").types("(channel|job): number"),
    Builtin::new(1..=2, read, "ch_read({handle} [, {options}]): waits for the next message.")
        .types("(channel|job, dict): string"),
    Builtin::new(1..=2, read_raw, "ch_readraw({handle} [, {options}]): waits for the next text.")
        .types("(channel|job, dict): string"),
    Builtin::new(1..=2, read_blob, "ch_readblob({handle} [, {options}]): waits for the next bytes.")
        .types("(channel|job, dict): blob"),
    Builtin::new(2..=3, send_raw, "ch_sendraw({handle}, {text} [, {options}]): sends text or a Blob.")
        .types("(channel|job, string|blob, dict): void"),
    Builtin::new(2..=3, eval_raw, "ch_evalraw({handle}, {text} [, {options}]): sends text, and waits for the answer.")
        .types("(channel|job, string|blob, dict): any"),
    Builtin::new(2..=3, send_value, "ch_sendexpr({handle}, {value} [, {options}]): sends a value as JSON.")
        .types("(channel|job, any, dict): any"),
    Builtin::new(
        2..=3,
        eval_value,
        "ch_evalexpr({handle}, {value} [, {options}]): sends a value, and waits for the answer.",
    )
    .types("(channel|job, any, dict): any"),
    Builtin::new(1..=1, get_job, "ch_getjob({channel}): the job of a channel.").types("(channel|job): job"),
    Builtin::new(2..=2, get_buffer, "ch_getbufnr({handle}, {what}): the buffer of `in`, `out` or `err`, or -1.")
        .types("(channel|job, string): number"),
    Builtin::new(1..=2, log, "ch_log({text} [, {handle}]): writes a line to the log file, if one is open.")
        .types("(string, channel|job): void"),
    Builtin::new(1..=2, open_log, "ch_logfile({name} [, {mode}]): opens the log file; an empty name closes it.")
        .types("(string, string): void")
        .restricted(),
];

const CONNECT_TIME: Duration = Duration::from_secs(1);

/// A channel, or a job's.
fn channel(args: Args) -> Result<Channel> {
    let found = match &args[0] {
        Value::Object(object) => Channel::from_object(object).or_else(|| job::channel_of(object)),
        _ => None,
    };
    found.ok_or_else(|| error!("E475: Invalid argument: {:?}", args[0]))
}

fn connect(address: &Str, time: Duration) -> io::Result<OwnedFd> {
    if let Some(path) = address.strip_prefix(b"unix:") {
        return Ok(UnixStream::connect(Str::from(path).as_path())?.into());
    }
    let mut attempts = address.lossy().to_socket_addrs()?.map(|address| TcpStream::connect_timeout(&address, time));
    Ok(attempts.find(Result::is_ok).unwrap_or(Err(io::ErrorKind::ConnectionRefused.into()))?.into())
}

fn attach(ed: &mut Editor, channel: &Channel, socket: OwnedFd) {
    let source = stream::open(ed, socket);
    channel.listen(ed, OUT, source);
    channel.state().input = Some(source);
}

/// Gives the next client and its address.
type Acceptor = Box<dyn Fn() -> io::Result<(OwnedFd, String)>>;

/// A port is opened on the loopback address only.
fn bind(address: &Str) -> Result<io::Result<(OwnedFd, Acceptor)>> {
    if let Some(path) = address.strip_prefix(b"unix:") {
        let name = address.to_string();
        return Ok(tenon_events::socket::listen_privately(Str::from(path).as_path()).and_then(|socket| {
            let watched = socket.try_clone()?.into();
            Ok((watched, Box::new(move || Ok((socket.accept()?.0.into(), name.clone()))) as Acceptor))
        }));
    }
    let port: u16 = address.lossy().parse().map_err(|_| error!("E475: Invalid argument: {address}"))?;
    Ok(TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|socket| {
        let watched = socket.try_clone()?.into();
        let accept = move || socket.accept().map(|(client, from)| (client.into(), from.to_string()));
        Ok((watched, Box::new(accept) as Acceptor))
    }))
}

fn listen(ed: &mut Editor, args: Args) -> Result<Value> {
    let (address, server) = (args.string(0)?, Channel::new(ed, Mode::Json));
    server.set_options(ed, &args.dict(1)?)?;
    let (socket, accept) = bind(&address)?.map_err(|error| error!("E1573: Cannot listen on {address}: {error}"))?;
    server.state().address =
        Some(if address.contains(&b':') { address } else { format!("127.0.0.1:{address}").into() });
    let listener = server.clone();
    let greet = move |ed: &mut Editor, _| {
        let Ok((socket, from)) = accept() else { return Ok(()) };
        let mode = listener.state().input_mode;
        let callback = listener.state().callback.clone();
        let client = Channel::new(ed, mode);
        attach(ed, &client, socket);
        client.state().address = Some(from.as_str().into());
        callback.map_or(Ok(()), |callback| callback.call(ed, &[client.into(), from.into()]).map(drop))
    };
    server.state().parts[OUT].stream = Some(stream::watch(ed, socket, libc::POLLIN, greet));
    Ok(server.into())
}

fn open(ed: &mut Editor, args: Args) -> Result<Value> {
    let (address, options, channel) = (args.string(0)?, args.dict(1)?, Channel::new(ed, Mode::Json));
    if !address.contains(&b':') {
        bail!("E475: Invalid argument: {address}");
    }
    channel.set_options(ed, &options)?;
    match connect(&address, timeout(&options, "waittime")?.unwrap_or_default().max(CONNECT_TIME)) {
        Ok(socket) => attach(ed, &channel, socket),
        Err(_) => channel.state().has_failed = true,
    }
    channel.state().address = Some(address);
    Ok(channel.into())
}

fn close(ed: &mut Editor, args: Args) -> Result<Value> {
    channel(args)?.close(ed);
    Ok(0.into())
}

fn close_input(ed: &mut Editor, args: Args) -> Result<Value> {
    channel(args)?.close_input(ed);
    Ok(0.into())
}

fn part(options: &Dict) -> Result<Option<usize>> {
    Ok(options.string("part")?.map(|name| if name == "err" { ERR } else { OUT }))
}

fn status(_: &mut Editor, args: Args) -> Result<Value> {
    let part = part(&args.dict(1)?)?;
    Ok(channel(args).map_or("fail", |channel| channel.state().status(part)).into())
}

fn info(_: &mut Editor, args: Args) -> Result<Value> {
    let channel = channel(args)?;
    let state = channel.state();
    let info = dict! { "id" => channel.id(), "status" => state.status(None) };
    let names: &[&str] = if state.address.is_some() { &["sock"] } else { &PART_NAMES };
    for (index, (name, part)) in names.iter().zip(&state.parts).enumerate() {
        let io = if state.address.is_some() {
            "socket"
        } else if part.buffer.is_some() {
            "buffer"
        } else {
            "pipe"
        };
        info.insert(format!("{name}_status"), state.status(Some(index)));
        info.insert(format!("{name}_mode"), part.mode.label());
        info.insert(format!("{name}_io"), io);
        info.insert(format!("{name}_timeout"), part.timeout.as_millis() as i64);
    }
    match state
        .address
        .as_ref()
        .map(|address| address.to_string())
        .as_ref()
        .and_then(|address| address.rsplit_once(':'))
    {
        Some(("unix", path)) => info.insert("path", path),
        Some((host, port)) => info.insert("hostname", host).or(info.insert("port", port.parse().unwrap_or(0))),
        None => info
            .insert("in_status", if state.input.is_some() { "open" } else { "closed" })
            .or(info.insert("in_mode", state.input_mode.label())),
    };
    Ok(info.into())
}

fn set_options(ed: &mut Editor, args: Args) -> Result<Value> {
    channel(args)?.set_options(ed, &args.dict(1)?).map(|()| 0.into())
}

fn can_read(_: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::flag(channel(args)?.state().parts.iter().any(|part| !part.messages.is_empty())))
}

/// The next message, or the one with `id`. When none comes: an empty string, or `v:none` for JSON.
fn receive(ed: &mut Editor, channel: &Channel, options: &Dict, id: Option<i64>) -> Result<Value> {
    let part = part(options)?.unwrap_or(OUT);
    let Part { mode, timeout: usual_time, .. } = channel.state().parts[part];
    let time = timeout(options, "timeout")?.unwrap_or(usual_time);
    let message = channel.read(ed, part, time, id)?;
    Ok(message.unwrap_or_else(|| match mode {
        _ if mode.is_structured() && id.is_none() => Value::None,
        _ if mode.has_headers() => Dict::default().into(),
        _ => "".into(),
    }))
}

fn read(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.dict(1)?;
    receive(ed, &channel(args)?, &options, options.number("id")?).map(payload)
}

fn read_raw(ed: &mut Editor, args: Args) -> Result<Value> {
    match receive(ed, &channel(args)?, &args.dict(1)?, None)? {
        Value::None => Ok("".into()),
        text @ Value::String(_) => Ok(text),
        Value::Blob(blob) => Ok(blob.borrow().clone().into()),
        structured => ed.call("json_encode", &[structured]),
    }
}

fn read_blob(ed: &mut Editor, args: Args) -> Result<Value> {
    // Text has a line feed for each NUL, so bytes that have yet to come are not read as text.
    let (channel, part) = (channel(args)?, part(&args.dict(1)?)?.unwrap_or(OUT));
    let mode = channel.state().parts[part].mode;
    channel.state().parts[part].mode = if mode == Mode::Raw { Mode::Blob } else { mode };
    let bytes = read_raw(ed, args);
    channel.state().parts[part].mode = mode;
    Ok(Blob::new(bytes?.to_str()?.into_vec()).into())
}

/// `id` is that of the answer which the option `callback` waits for.
fn send(ed: &mut Editor, channel: &Channel, bytes: Vec<u8>, options: &Dict, id: i64) -> Result<()> {
    let callback = options.get("callback").map(|callback| ed.to_func(&callback)).transpose()?;
    if !channel.send(ed, bytes) {
        bail!("E906: Not an open channel");
    }
    channel.state().requests.extend(callback.map(|callback| (id, callback)));
    Ok(())
}

fn send_raw(ed: &mut Editor, args: Args) -> Result<Value> {
    let bytes = if let Value::Blob(blob) = &args[1] { blob.borrow().clone() } else { args.string(1)?.into_vec() };
    send(ed, &channel(args)?, bytes, &args.dict(2)?, 0).map(|()| "".into())
}

fn eval_raw(ed: &mut Editor, args: Args) -> Result<Value> {
    send_raw(ed, args)?;
    read_raw(ed, Args(&[args[0].clone(), args.dict(2)?.into()]))
}

/// Gives the id of the request.
fn request(ed: &mut Editor, args: Args, is_answered: bool) -> Result<i64> {
    let (channel, options) = (channel(args)?, args.dict(2)?);
    channel.state().last_request += 1;
    let mode = channel.state().input_mode;
    let id = channel.state().last_request;
    let message = match mode {
        Mode::Lines | Mode::Raw | Mode::Blob => {
            bail!("E912: Cannot use ch_evalexpr()/ch_sendexpr() with a raw or nl channel")
        }
        Mode::Json | Mode::Js => list![id, args[1].clone()],
        Mode::Dap => Dict::from_iter(args.dict(1)?.to_vec().into_iter().chain([("seq".into(), id.into())])).into(),
        Mode::Lsp => {
            let message = Dict::from_iter(args.dict(1)?.to_vec());
            message.insert("jsonrpc", "2.0");
            if is_answered || options.contains("callback") {
                message.insert("id", id);
            }
            message.into()
        }
    };
    let bytes = mode.encode(ed, message)?;
    send(ed, &channel, bytes, &options, id).map(|()| id)
}

fn send_value(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = request(ed, args, false)?;
    Ok(if channel(args)?.state().input_mode.has_headers() { dict! { "id" => id }.into() } else { "".into() })
}

fn eval_value(ed: &mut Editor, args: Args) -> Result<Value> {
    if args.dict(2)?.contains("callback") {
        bail!("E917: Cannot use a callback with ch_evalexpr()");
    }
    let id = request(ed, args, true)?;
    receive(ed, &channel(args)?, &args.dict(2)?, Some(id)).map(payload)
}

fn get_job(_: &mut Editor, args: Args) -> Result<Value> {
    let channel = channel(args)?;
    let job = channel.state().job.clone();
    Ok(job.unwrap_or_else(|| job::failed(channel)).into())
}

fn get_buffer(_: &mut Editor, args: Args) -> Result<Value> {
    let (channel, name) = (channel(args)?, args.string(1)?);
    let buffer = PART_NAMES.iter().position(|own| name == *own).and_then(|part| channel.state().parts[part].buffer);
    let buffer = if name == "in" { channel.state().input_buffer } else { buffer };
    Ok(buffer.map_or((-1).into(), Value::from))
}

#[derive(Default)]
struct Log(Option<File>);

fn open_log(ed: &mut Editor, args: Args) -> Result<Value> {
    let (name, replaces) = (args.string(0)?, args.string(1)?.contains(&b'w'));
    let open = || File::options().create(true).write(true).append(!replaces).truncate(replaces).open(name.as_path());
    ed.state::<Log>().0 =
        (!name.is_empty()).then(open).transpose().map_err(|_| error!("E484: Can't open file {name}"))?;
    Ok(0.into())
}

fn log(ed: &mut Editor, args: Args) -> Result<Value> {
    if let Some(file) = &mut ed.state::<Log>().0 {
        writeln!(file, "{}", args.string(0)?).map_err(|error| error!("E80: Error while writing: {error}"))?;
    }
    Ok(0.into())
}
