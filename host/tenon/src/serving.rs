//! `--embed` and `--listen`.

use crate::arguments::Arguments;
use tenon_editor::{Editor, Result, Str, error};
use tenon_events::stream;
use tenon_rpc::{channel, server, stdio};

/// From before `--listen`. Children must not inherit it.
const ADDRESS_VARIABLE: &str = "NVIM_LISTEN_ADDRESS";

pub fn open(ed: &mut Editor, arguments: &Arguments) -> Result<()> {
    if arguments.embed {
        stdio::open(ed, true).map_err(|problem| error!("cannot use the standard streams: {problem}"))?;
    }
    let inherited = std::env::var_os(ADDRESS_VARIABLE).filter(|address| !address.is_empty());
    if inherited.is_some() {
        ed.call("setenv", &[ADDRESS_VARIABLE.into(), tenon_editor::Value::Null])?;
    }
    match (&arguments.listen, inherited) {
        (Some(address), _) => {
            _ = server::start(ed, address).map_err(|problem| error!("cannot listen at {address}: {problem}"))?
        }
        // Another editor may well be listening there.
        (None, Some(address)) => _ = server::start(ed, &Str::from(address.as_os_str())),
        (None, None) => {}
    }
    Ok(())
}

/// An embedding program gets to attach its screen before any configuration runs, so that it sees all messages.
pub fn await_screen(ed: &mut Editor, arguments: &Arguments) -> Result<()> {
    while arguments.embed && !arguments.headless && !ed.is_interactive() {
        ed.wait(None)?;
    }
    Ok(())
}

/// Sends what clients have yet to get.
pub fn finish(ed: &Editor) {
    for channel in channel::all(ed).iter().filter(|channel| channel.control.get().is_none()) {
        channel.streams.iter().filter_map(|stream| stream.get()).for_each(|source| stream::flush(ed, source));
    }
}
