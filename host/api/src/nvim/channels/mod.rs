//! Neovim's jobs and channels, which are numbers.

mod callbacks;
mod jobs;
mod rpc;
mod sockets;

use super::args::{ApiArgs, row};
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Value, bail};
use tenon_rpc::channel::{self, STDERR};

pub const TABLES: [&[Builtin]; 4] = [ROWS, jobs::ROWS, rpc::ROWS, sockets::ROWS];

const ROWS: &[Builtin] = &[
    Builtin::new(2..=2, send, "chansend({channel}, {data}): writes text or lines, and gives the number of bytes.")
        .types("(number, any): number")
        .restricted(),
    Builtin::new(2..=2, send, "jobsend({job}, {data}): as `chansend()`. Deprecated.")
        .types("(number, any): number")
        .restricted(),
    row!(2, |ed, args| send(ed, args).map(|_| Value::Null), "nvim_chan_send({channel}, {data}): as `chansend()`.")
        .types("(number, string): any"),
    Builtin::new(1..=2, close, "chanclose({channel} [, {stream}]): closes `stdin`, `stdout`, `stderr`, `rpc` or all.")
        .types("(number, string): number")
        .restricted(),
    Builtin::new(1..=2, close, "jobclose({job} [, {stream}]): as `chanclose()`. Deprecated.")
        .types("(number, string): number")
        .restricted(),
    row!(
        1,
        info,
        "nvim_get_chan_info({channel}): its `stream`, `mode`, `argv`, `client` and so on; 0 is the caller's."
    )
    .types("(number): dict"),
    row!(0, list, "nvim_list_chans(): `nvim_get_chan_info()` for every channel.").types("(): list"),
];

fn info(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = Some(args.integer(0)?).filter(|&id| id != 0).or(tenon_rpc::caller(ed));
    Ok(id.and_then(|id| channel::info(ed, id)).unwrap_or(Dict::default().into()))
}

fn list(ed: &mut Editor, _: Args) -> Result<Value> {
    let mut ids: Vec<i64> = channel::all(ed).iter().map(|channel| channel.id).chain([STDERR]).collect();
    ids.sort_unstable();
    Ok(Value::list(ids.into_iter().filter_map(|id| channel::info(ed, id))))
}

fn send(ed: &mut Editor, args: Args) -> Result<Value> {
    use bstr::ByteSlice;
    let Value::Number(id) = args[0] else { bail!("E474: Invalid argument") };
    let is_shown = channel::find(ed, id).is_some_and(|channel| channel.details.contains("internal"));
    let bytes = match &args[1] {
        Value::Blob(blob) => blob.borrow().clone(),
        Value::List(_) => {
            let lines = args[1].to_lines()?;
            bstr::join(if is_shown { "\r\n" } else { "\n" }, lines.iter().map(|line| line.replace(b"\n", b"\0")))
        }
        text => text.to_str()?.into_vec(),
    };
    let count = bytes.len();
    if id == STDERR {
        std::io::Write::write_all(&mut std::io::stderr(), &bytes).ok();
    } else {
        channel::existing(ed, id)?.send(ed, bytes)?;
    }
    Ok(count.into())
}

/// Under RPC, standard output is a copy of it.
fn close_own_errors(ed: &Editor) {
    let has_copy = channel::find(ed, channel::STDIO).is_some_and(|own| own.speaks_rpc());
    if let Ok(nothing) = std::fs::File::options().write(true).open("/dev/null") {
        for fd in [libc::STDERR_FILENO].into_iter().chain(has_copy.then_some(libc::STDOUT_FILENO)) {
            // SAFETY: a plain system call on descriptors that are open.
            unsafe { libc::dup2(std::os::fd::AsRawFd::as_raw_fd(&nothing), fd) };
        }
    }
}

fn close(ed: &mut Editor, args: Args) -> Result<Value> {
    let (id, part) = (args.number(0)?, args.string(1)?);
    if !matches!(part.as_bytes(), b"" | b"stdin" | b"stdout" | b"stderr" | b"rpc") {
        bail!("Invalid channel stream \"{part}\"");
    }
    if id == STDERR && matches!(part.as_bytes(), b"" | b"stderr") {
        close_own_errors(ed);
        return Ok(1.into());
    }
    if id == STDERR {
        bail!("E906: invalid stream for channel");
    }
    let channel = channel::existing(ed, id)?;
    let (is_job, is_own) = (channel.control.get().is_some(), id == channel::STDIO);
    match part.as_bytes() {
        b"" | b"rpc" if channel.speaks_rpc() => channel.hang_up(ed, format!("ch {id} was closed")),
        b"stdin" | b"stdout" if channel.speaks_rpc() => bail!("E906: invalid stream for rpc channel, use 'rpc'"),
        b"stdin" if is_job || is_own => channel.close_stream(ed, usize::from(is_own)),
        b"stdout" if is_job || is_own => channel.close_stream(ed, usize::from(is_job)),
        b"stderr" if is_job => channel.close_stream(ed, 2),
        b"" => {}
        _ => bail!("E906: invalid stream for channel"),
    }
    if part.is_empty() && is_job {
        (0..3).for_each(|index| channel.close_stream(ed, index));
        channel.control.get().filter(|_| channel.details.contains("pty")).map(|control| control.signal(libc::SIGHUP));
    } else if part.is_empty() {
        channel.release(ed);
        channel.show_end(ed, -1)?;
    }
    Ok(1.into())
}
