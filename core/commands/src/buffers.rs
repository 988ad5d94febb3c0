//! The buffer list.

use tenon_editor::buffers::{Fate, Opening, Visit};
use tenon_editor::ex::{Address, ExCommand, Invocation, RunCommand, Takes, split_words};
use tenon_editor::value::parse_number;
use tenon_editor::{Buffer, BufferId, Editor, Pos, Result, bail, error, opt, takes};
use tenon_text::chars;

const SWITCHES: Takes = takes!(RANGE COUNT BANG PLUS BAR SWITCHES);

const fn stepping(spelling: &'static str, doc: &'static str) -> ExCommand {
    ExCommand::new(spelling, SWITCHES, step, doc).address(Address::Other)
}

const fn naming(spelling: &'static str, takes: Takes, run: RunCommand, doc: &'static str) -> ExCommand {
    ExCommand::new(spelling, takes.union(takes!(RANGE COUNT BANG ARG BAR)), run, doc)
        .address(Address::Buffers)
        .complete("buffer")
}

pub(crate) const COMMANDS: &[ExCommand] = &[
    naming("b[uffer]", SWITCHES, go, "Show a buffer, given by number or part of its name."),
    naming("sb[uffer]", SWITCHES, go, "Show a buffer in a new window."),
    stepping("bn[ext]", "Go to the next listed buffer."),
    stepping("bN[ext]", "Go to the previous listed buffer."),
    stepping("bp[revious]", "Go to the previous listed buffer."),
    stepping("bf[irst]", "Go to the first listed buffer."),
    stepping("br[ewind]", "Go to the first listed buffer."),
    stepping("bl[ast]", "Go to the last listed buffer."),
    stepping("bm[odified]", "Go to the next modified buffer."),
    stepping("sbn[ext]", ":bnext in a new window."),
    stepping("sbN[ext]", ":bNext in a new window."),
    stepping("sbp[revious]", ":bprevious in a new window."),
    stepping("sbf[irst]", ":bfirst in a new window."),
    stepping("sbr[ewind]", ":brewind in a new window."),
    stepping("sbl[ast]", ":blast in a new window."),
    stepping("sbm[odified]", ":bmodified in a new window."),
    naming("bun[load]", takes!(), |ed, call| close(ed, call, Fate::Unload), "Free a buffer's text; it stays listed."),
    naming(
        "bd[elete]",
        takes!(),
        |ed, call| close(ed, call, Fate::Delete),
        "Unload a buffer and take it off the list.",
    ),
    naming("bw[ipeout]", takes!(), |ed, call| close(ed, call, Fate::Wipe), "Forget a buffer altogether."),
    ExCommand::new("bad[d]", takes!(ONE_FILE NEEDS_ARG PLUS BAR), add, "Add a file to the list without loading it."),
    ExCommand::new("balt", takes!(ONE_FILE NEEDS_ARG PLUS BAR), add, "As :badd, and make it the alternate file."),
    ExCommand::new("ls", takes!(BANG ARG BAR), list, "List the buffers; with ! the unlisted ones too."),
    ExCommand::new("buffers", takes!(BANG ARG BAR), list, "The same as :ls."),
    ExCommand::new("files", takes!(BANG ARG BAR), list, "The same as :ls."),
    ExCommand::new(
        "bufd[o]",
        takes!(RANGE WHOLE BANG NEEDS_ARG SWITCHES),
        each,
        "Run a command in each listed buffer.",
    )
    .address(Address::Buffers)
    .complete("command"),
    ExCommand::new("ba[ll]", SWITCHES, show_all, "Open a window on each listed buffer.").address(Address::Other),
    ExCommand::new("sba[ll]", SWITCHES, show_all, "The same as :ball.").address(Address::Other),
    ExCommand::new("unh[ide]", SWITCHES, show_all, "Open a window on each loaded buffer.").address(Address::Other),
    ExCommand::new("sun[hide]", SWITCHES, show_all, "The same as :unhide.").address(Address::Other),
];

fn find(ed: &mut Editor, pattern: &[u8]) -> Result<BufferId> {
    let expanded = if pattern == b"%" || pattern == b"#" { pattern.into() } else { ed.expand_specials(pattern, b"")? };
    let exact = ed.buffer_named(&tenon_editor::files::path::unescape(&expanded));
    exact
        .or(ed.find_buffer(&expanded)?)
        .ok_or_else(|| error!("E94: No matching buffer for {}", tenon_editor::show(pattern)))
}

pub(crate) fn named_buffer(ed: &mut Editor, call: &Invocation) -> Result<BufferId> {
    if call.arg.is_empty() { Ok(ed.buffer(BufferId(call.line2))?.id) } else { find(ed, &call.arg) }
}

fn go(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let id = named_buffer(ed, call)?;
    show(ed, id, call)
}

fn show(ed: &mut Editor, id: BufferId, call: &Invocation) -> Result<()> {
    if call.name.starts_with(b"s") && !crate::windows::go_to_open_window(ed, id)? {
        ed.check_may_show(id)?;
        if ed.option_has(opt::switchbuf, "newtab") {
            ed.open_tab(ed.tabs.current + 1)?;
        } else {
            ed.open_window(ed.option_has(opt::switchbuf, "vsplit"), None)?;
        }
    }
    ed.switch_buffer(id, &Opening { hides: true, ..Opening::from(call) })
}

fn listed(ed: &Editor) -> Vec<BufferId> {
    ed.buffers().filter(|buffer| buffer.is_listed()).map(|buffer| buffer.id).collect()
}

fn step(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (current, direction) = (ed.buf().id, call.name.strip_prefix(b"s").unwrap_or(&call.name)[1]);
    let is_help = |buffer: &Buffer| buffer.options.string(opt::buftype) == "help";
    let stays_in_help = is_help(ed.buf()) && b"nNp".contains(&direction);
    let is_stop = |buffer: &&Buffer| {
        if stays_in_help {
            is_help(buffer)
        } else {
            buffer.is_listed() && (!is_help(buffer) || !b"nNp".contains(&direction))
        }
    };
    let mut ids: Vec<BufferId> = ed.buffers().filter(is_stop).map(|buffer| buffer.id).collect();
    if direction == b'm' {
        ids.retain(|&id| ed.buffer(id).is_ok_and(Buffer::is_modified));
    }
    let count = match ids.len() {
        0 if direction == b'm' => bail!("E84: No modified buffer found"),
        0 => bail!("E85: There is no listed buffer"),
        count => count,
    };
    let steps = call.line2.max(1) - 1;
    let index = match direction {
        b'f' | b'r' => 0,
        b'l' => count - 1,
        b'n' | b'm' => ids.partition_point(|&id| id <= current) + steps % count,
        _ => ids.partition_point(|&id| id < current) + 2 * count - 1 - steps % count,
    };
    show(ed, ids[index % count], call)
}

fn close(ed: &mut Editor, call: &Invocation, fate: Fate) -> Result<()> {
    if call.addresses == 2 && !call.arg.is_empty() {
        return Err(tenon_editor::Error::trailing(&call.arg));
    }
    let range = if call.addresses == 1 { call.line2..=call.line2 } else { call.line1..=call.line2 };
    let mut ids: Vec<BufferId> = ed
        .buffers()
        .map(|buffer| buffer.id)
        .filter(|id| range.contains(&id.0) && (call.addresses > 0 || call.arg.is_empty()))
        .collect();
    // Those before a name that is wrong are closed all the same.
    let named: Result<()> = match ed.buffer_named(&call.arg) {
        Some(whole) => {
            ids.push(whole);
            Ok(())
        }
        None => split_words(&call.arg).iter().try_for_each(|word| {
            let is_number = word.iter().all(u8::is_ascii_digit);
            ids.push(if is_number { BufferId(parse_number(word).0 as usize) } else { find(ed, word)? });
            Ok(())
        }),
    };
    // The current one goes last, so that no other is loaded just to take its place.
    ids.sort_by_key(|&id| id == ed.buf().id);
    let mut closed = 0;
    for id in ids {
        if ed
            .buffer(id)
            .is_ok_and(|buffer| fate == Fate::Wipe || buffer.loaded || fate == Fate::Delete && buffer.is_listed())
        {
            ed.close_buffer(id, fate, call.bang)?;
            closed += 1;
        }
    }
    named?;
    let (code, verb) = [("E515", "unloaded"), ("E516", "deleted"), ("E517", "wiped out")][fate as usize - 1];
    if closed == 0 {
        bail!("{code}: No buffers were {verb}");
    }
    if closed > ed.size(opt::report) {
        ed.message(format!("{closed} buffers {verb}"));
    }
    Ok(())
}

fn add(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (id, window) = (ed.buffer_for(&call.arg, true)?, ed.win().id);
    if let Some(line) = call.plus_command.as_ref().map(|line| parse_number(line).0).filter(|&line| line > 0) {
        ed.buffer_mut(id)?.visits.push(Visit {
            window,
            cursor: Pos::new(line as usize, 0),
            options: None,
            change_index: 0,
        });
    }
    if call.name == "balt" {
        ed.win_mut().alternate = Some(id);
    }
    Ok(())
}

/// The five columns of flags that `:ls` shows.
fn flags(ed: &Editor, buffer: &Buffer) -> String {
    let pick = |choices: &[(bool, char)]| choices.iter().find(|(applies, _)| *applies).map_or(' ', |(_, flag)| *flag);
    let shown = ed.window_count(buffer.id) > 0;
    String::from_iter([
        pick(&[(!buffer.is_listed(), 'u')]),
        pick(&[(buffer.id == ed.buf().id, '%'), (Some(buffer.id) == ed.win().alternate, '#')]),
        pick(&[(buffer.loaded && shown, 'a'), (buffer.loaded, 'h')]),
        buffer.terminal().map_or_else(
            || pick(&[(!buffer.options.flag(opt::modifiable), '-'), (buffer.options.flag(opt::readonly), '=')]),
            |terminal| pick(&[(!terminal.is_running, 'F'), (terminal.has_process, 'R'), (true, '?')]),
        ),
        pick(&[(buffer.is_modified(), '+')]),
    ])
}

fn list(ed: &mut Editor, call: &Invocation) -> Result<()> {
    const LINE_COLUMN: usize = 40;
    let mut buffers: Vec<&Buffer> =
        ed.buffers().filter(|buffer| call.bang || call.arg.contains(&b'u') || buffer.is_listed()).collect();
    if call.arg.contains(&b't') {
        buffers.sort_by_key(|buffer| std::cmp::Reverse(buffer.last_used));
    }
    let mut lines = Vec::new();
    for buffer in buffers {
        let (flags, name) = (flags(ed, buffer), buffer.display_name());
        if call.arg.iter().all(|&wanted| b"t ".contains(&wanted) || flags.contains(char::from(wanted))) {
            let start = format!("{:3}{flags} \"{name}\"", buffer.id.0);
            let line = if buffer.id == ed.buf().id {
                ed.cursor().line
            } else {
                buffer.visits.last().map_or(usize::from(buffer.loaded), |visit| visit.cursor.line)
            };
            let gap = LINE_COLUMN.saturating_sub(chars::str_width(start.as_bytes())).max(1);
            lines.push((name, format!("{start}{:gap$}line {line}", "")));
        }
    }
    for (name, line) in lines {
        if ed.passes_filter(&name) {
            ed.begin_listing();
            ed.echo(line);
        }
    }
    Ok(())
}

fn each(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if !call.bang {
        ed.leave_fixed_window()?;
    }
    for id in listed(ed).into_iter().filter(|id| (call.line1..=call.line2).contains(&id.0)) {
        if ed.buffer(id).is_ok() {
            ed.switch_buffer(id, &Opening { force: call.bang, hides: true, ..Opening::default() })?;
            crate::run_in_turn(ed, &call.arg)?;
        }
    }
    Ok(())
}

fn show_all(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let mut ids = listed(ed);
    ids.retain(|&id| call.name.ends_with(b"all") || ed.buffer(id).is_ok_and(|buffer| buffer.loaded));
    let (most, open) = (call.count().unwrap_or(usize::MAX), ed.tab().layout.windows());
    if open.len() >= most && ed.modifiers.tab.is_none() {
        for window in open.into_iter().rev() {
            let may_close =
                ed.window(window).map(|window| window.buffer).and_then(|id| ed.check_may_abandon(id, false));
            if ed.tab().layout.windows().len() > most && may_close.is_ok() {
                ed.close_window(window, true)?;
            }
        }
        return Ok(());
    }
    ids.truncate(most);
    crate::windows::show_each(ed, &ids, call.bang)
}
