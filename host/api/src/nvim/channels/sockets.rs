//! Channels to a socket, and to the editor's own standard streams.

use super::callbacks::{self, Callbacks};
use crate::launch::reason;
use crate::nvim::args::dictionary;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use tenon_editor::autocmd::Event;
use tenon_editor::value::FuncData;
use tenon_editor::{Args, Builtin, Editor, Result, Value, bail, error};
use tenon_events::stream;
use tenon_rpc::stdio::{self, Stdio};
use tenon_rpc::{Channel, server};

pub const ROWS: &[Builtin] = &[
    Builtin::new(2..=3, connect, "sockconnect({mode}, {address} [, {options}]): a channel to a `pipe` or by `tcp`.")
        .types("(string, string, dict): number")
        .restricted(),
    Builtin::new(1..=1, open_stdio, "stdioopen({options}): a channel to a headless editor's standard streams.")
        .types("(dict): number")
        .restricted(),
];

fn connect(ed: &mut Editor, args: Args) -> Result<Value> {
    const NAMES: [&str; 3] = ["", "data", ""];
    let (address, options) = (args.string(1)?, dictionary(args.get(2), "options")?);
    let functions = callbacks::functions(ed, &options, NAMES)?;
    // The editor would wait for ever for its own answer on a real socket, so this channel hears what it says itself.
    let is_own = options.flag("rpc") && server::addresses(ed).contains(&address);
    let ends = match args.string(0)?.as_bytes() {
        b"pipe" if is_own => UnixStream::pair().map(|(ours, echo)| (ours.into(), Some(OwnedFd::from(echo)))),
        b"pipe" => UnixStream::connect(address.as_path()).map(|socket| (socket.into(), None)),
        b"tcp" => server::connect_tcp(&address).map(|socket| (socket, None)),
        _ => bail!("E475: Invalid argument: invalid mode"),
    };
    let (socket, echo) = ends.map_err(|problem| error!("connection failed: {}", reason(&problem)))?;
    let (channel, written) = (Channel::new(ed, "socket", options.flag("rpc")), stream::open(ed, socket));
    if echo.is_some() {
        channel.details.insert("internal", true);
    }
    channel.streams[0].set(Some(written));
    channel.streams[1].set(Some(echo.map_or(written, |echo| stream::open(ed, echo))));
    Callbacks::new(channel.clone(), options, NAMES, functions).listen(ed);
    channel.announce(ed, Event::ChanOpen);
    Ok(channel.id.into())
}

fn open_stdio(ed: &mut Editor, args: Args) -> Result<Value> {
    const NAMES: [&str; 3] = ["", "stdin", "print"];
    let options = dictionary(args.first(), "options")?;
    let functions = callbacks::functions(ed, &options, NAMES)?;
    if ed.state::<Stdio>().is_open {
        bail!("E905: Couldn't open stdio channel: channel was already open");
    }
    if ed.is_interactive() {
        bail!("E905: Couldn't open stdio channel: can only be opened in headless mode");
    }
    let opened = stdio::open(ed, options.flag("rpc"));
    let channel = opened.map_err(|problem| error!("E905: Couldn't open stdio channel: {}", reason(&problem)))?;
    let bound = |print: &tenon_editor::Func| FuncData { this: Some(options.clone()), ..FuncData::clone(print) }.into();
    stdio::print_by(ed, functions[2].as_ref().map(bound));
    Callbacks::new(channel.clone(), options, NAMES, functions).listen(ed);
    channel.announce(ed, Event::ChanOpen);
    Ok(channel.id.into())
}
