//! `:diffget` and `:diffput`.

use crate::display;
use crate::session::{self, Session};
use std::ops::Range;
use tenon_sdk::{Buffer, ByteSlice, Call, Command, Function, Host, Result, Value, bail, list};

pub fn define_commands(host: &mut Host) -> Result<()> {
    let completer = Function::new(host, |host, given| other_names(host, given[0].bytes()));
    let command = |name, doc| Command::new(name, doc).arguments().range_with_outer_lines().complete(completer.clone());
    host.command(command("diffg[et]", "Take a change from the other buffer."), |host, call| copy(host, call, false))?;
    host.command(command("diffpu[t]", "Give a change to the other buffer."), |host, call| copy(host, call, true))
}

fn other_names(host: &mut Host, typed: &[u8]) -> Result<Value> {
    let (session, mut names) = (session::current(host)?, Vec::new());
    let Some(own) = session.side_of(host.current_window()) else { return Ok(list![]) };
    for (_, buffer) in session.buffers().enumerate().filter(|(side, _)| *side != own) {
        names.push(buffer.short_name(host)?);
    }
    Ok(names.into_iter().filter(|name| !name.is_empty() && name.contains_str(typed)).collect())
}

fn other_side(host: &mut Host, session: &Session, own: usize, call: &Call, putting: bool) -> Result<usize> {
    let name = &call.arguments;
    if !name.is_empty() {
        let number = name.to_string().parse().or_else(|_| host.call("bufnr", (name,))?.number())?;
        return match session.buffers().position(|buffer| buffer == Buffer(number)) {
            _ if number < 0 => bail!("E94: No matching buffer for {name}"),
            _ if !Buffer(number).exists(host)? => bail!("E102: Can't find buffer \"{name}\""),
            None if !name.iter().all(u8::is_ascii_digit) => bail!("E94: No matching buffer for {name}"),
            None => bail!("E103: Buffer \"{name}\" is not in diff mode"),
            Some(side) => Ok(side),
        };
    }
    let mut others = Vec::new();
    for (side, buffer) in session.buffers().enumerate().filter(|(side, _)| *side != own) {
        others.extend((!putting || host.option(buffer, "modifiable")?.is_truthy()).then_some(side));
    }
    match others[..] {
        [only] => Ok(only),
        [] if session.texts.len() > 1 => bail!("E793: No other buffer in diff mode is modifiable"),
        [] => bail!("E100: No other buffer in diff mode"),
        _ => bail!("E101: More than two buffers in diff mode, don't know which one to use"),
    }
}

/// The parts of blocks that the command is about, in this buffer and in the other.
fn chosen(session: &Session, own: usize, other: usize, call: &Call) -> Vec<(Range<usize>, Range<usize>)> {
    let pairs = session.blocks.iter().map(|block| (block.0[own].clone(), block.0[other].clone()));
    // Line numbers, since 0 stands for what is missing above the first line.
    let (first, last) = (*call.lines.start(), *call.lines.end());
    if call.addresses == 0 {
        let at_or_above = pairs.clone().rfind(|(mine, _)| mine.start < last && mine.end + 1 >= last);
        let below_the_end = || pairs.clone().find(|(mine, _)| mine.start == last && last == session.texts[own].len());
        return at_or_above.or_else(below_the_end).into_iter().collect();
    }
    let trim = |(mine, theirs): (Range<usize>, Range<usize>)| {
        let (skipped, cut) = (first.saturating_sub(mine.start + 1), mine.end.saturating_sub(last));
        let start = (theirs.start + skipped).min(theirs.end);
        let end = if cut > 0 { (theirs.start + mine.len() - cut).clamp(start, theirs.end) } else { theirs.end };
        (mine.start + skipped..mine.end - cut, start..end)
    };
    pairs.filter(|(mine, _)| mine.start < last && mine.end >= first).map(trim).collect()
}

fn copy(host: &mut Host, call: &Call, putting: bool) -> Result<()> {
    let session = session::current(host)?;
    let current = host.current_buffer();
    let Some(own) = session.buffers().position(|buffer| buffer == current) else {
        bail!("E99: Current buffer is not in diff mode")
    };
    let other = other_side(host, &session, own, call, putting)?;
    let (from, to) = if putting { (own, other) } else { (other, own) };
    let target = session.buffers().nth(to).unwrap_or(current);
    for (mine, theirs) in chosen(&session, own, other, call).into_iter().rev().filter(|_| own != other) {
        let (source, replaced) = if putting { (mine, theirs) } else { (theirs, mine) };
        target.set_lines(host, replaced.start + 1..replaced.end + 1, &session.texts[from][source])?;
    }
    // The next diff takes over its lines, unless it is still in use.
    drop(session);
    display::update(host)
}
