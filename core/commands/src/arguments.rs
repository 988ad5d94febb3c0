//! The argument list.

use tenon_editor::buffers::{Opening, Saving};
use tenon_editor::ex::{Address, ExCommand, Invocation, Takes, split_words};
use tenon_editor::files::Writing;
use tenon_editor::value::Shared;
use tenon_editor::windows::Argument;
use tenon_editor::{Editor, Result, Str, bail, takes};

const MOVES: Takes = takes!(RANGE BANG PLUS BAR SWITCHES);
const SETS: Takes = takes!(BANG FILES PLUS BAR);

const fn stepping(spelling: &'static str, more: Takes, doc: &'static str) -> ExCommand {
    ExCommand::new(spelling, MOVES.union(more), step, doc).address(Address::Other)
}

pub(crate) const COMMANDS: &[ExCommand] = &[
    ExCommand::new("ar[gs]", SETS, arguments, "Show the argument list, or set it and edit its first file."),
    ExCommand::new("argl[ocal]", SETS, arguments, "Give this window an argument list of its own."),
    ExCommand::new("argg[lobal]", SETS, arguments, "Make this window use the global argument list."),
    ExCommand::new(
        "arga[dd]",
        takes!(RANGE ZERO FILES BAR),
        |ed, call| add(ed, call).map(drop),
        "Add files to the argument list.",
    )
    .address(Address::Arguments),
    ExCommand::new(
        "arge[dit]",
        SETS.union(takes!(RANGE ZERO NEEDS_ARG)),
        add_and_edit,
        "Add files to the argument list and edit the first.",
    )
    .address(Address::Arguments),
    ExCommand::new("argd[elete]", takes!(RANGE BANG FILES BAR), delete, "Take files off the argument list.")
        .address(Address::Arguments)
        .complete("arglist"),
    ExCommand::new("argded[upe]", takes!(BAR), remove_repeats, "Remove repeated files from the argument list."),
    ExCommand::new(
        "argdo",
        takes!(RANGE WHOLE BANG NEEDS_ARG SWITCHES),
        each,
        "Run a command in each file of the argument list.",
    )
    .address(Address::Arguments)
    .complete("command"),
    ExCommand::new("argu[ment]", MOVES.union(Takes::COUNT), step, "Edit a file of the argument list, by number.")
        .address(Address::Arguments),
    ExCommand::new("sa[rgument]", MOVES.union(Takes::COUNT), step, ":argument in a new window.")
        .address(Address::Arguments),
    stepping("n[ext]", Takes::FILES, "Edit the next file of the argument list, or set the list."),
    stepping("N[ext]", Takes::COUNT, "Edit the previous file of the argument list."),
    stepping("prev[ious]", Takes::COUNT, "The same as :Next."),
    stepping("fir[st]", takes!(), "Edit the first file of the argument list."),
    stepping("rew[ind]", takes!(), "The same as :first."),
    stepping("la[st]", takes!(), "Edit the last file of the argument list."),
    stepping("sn[ext]", Takes::FILES, ":next in a new window."),
    stepping("sN[ext]", Takes::COUNT, ":Next in a new window."),
    stepping("spr[evious]", Takes::COUNT, ":previous in a new window."),
    stepping("sfir[st]", takes!(), ":first in a new window."),
    stepping("sre[wind]", takes!(), ":rewind in a new window."),
    stepping("sla[st]", takes!(), ":last in a new window."),
    stepping("wn[ext]", Takes::ONE_FILE, "Write, and then :next."),
    stepping("wN[ext]", Takes::ONE_FILE, "Write, and then :Next."),
    stepping("wp[revious]", Takes::ONE_FILE, "Write, and then :previous."),
    ExCommand::new("al[l]", MOVES.union(Takes::COUNT), show_all, "Open a window on each file of the argument list.")
        .address(Address::Other),
    ExCommand::new("sal[l]", MOVES.union(Takes::COUNT), show_all, "The same as :all.").address(Address::Other),
    ExCommand::new(
        "dr[op]",
        SETS.union(takes!(NEEDS_ARG SWITCHES)),
        drop_into,
        "Go to a window on a file, or else edit it.",
    ),
];

/// Set while autocommands run for the files of the list.
#[derive(Default)]
struct Locked(bool);

fn check_unlocked(ed: &mut Editor) -> Result<()> {
    if ed.state::<Locked>().0 {
        bail!("E1156: Cannot change the argument list recursively");
    }
    Ok(())
}

fn locked<T>(ed: &mut Editor, action: impl FnOnce(&mut Editor) -> Result<T>) -> Result<T> {
    check_unlocked(ed)?;
    ed.state::<Locked>().0 = true;
    let result = action(ed);
    ed.state::<Locked>().0 = false;
    result
}

fn count(ed: &Editor) -> usize {
    ed.win().arguments.borrow().len()
}

/// Replaces the current window's list.
pub fn set_arguments(ed: &mut Editor, names: Vec<Str>) -> Result<()> {
    let entries = locked(ed, |ed| {
        names.into_iter().map(|name| Ok(Argument { buffer: ed.buffer_for_argument(&name)?, name })).collect()
    })?;
    *ed.win().arguments.borrow_mut() = entries;
    ed.win_mut().argument_index = 0;
    Ok(())
}

/// As `:edit` would, this reads the file again if it is the current one, unless a split shows it.
fn edit_argument(ed: &mut Editor, index: usize, opening: &Opening) -> Result<()> {
    let is_current = ed.argument_names().get(index).is_some_and(|name| ed.buffer_named(name) == Some(ed.buf().id));
    if !is_current || !ed.buf().loaded || ed.window_count(ed.buf().id) > 1 {
        return show_argument(ed, index, opening);
    }
    if !opening.force {
        ed.check_saved(ed.buf().id, Saving::UnderAutowrite)?;
    }
    ed.win_mut().argument_index = index;
    ed.reload_buffer(opening)
}

fn show_argument(ed: &mut Editor, index: usize, opening: &Opening) -> Result<()> {
    let Some(name) = ed.argument_names().get(index).cloned() else { return Ok(()) };
    let id = ed.buffer_for(&name, true)?;
    let before = std::mem::replace(&mut ed.win_mut().argument_index, index);
    ed.switch_buffer(id, opening).inspect_err(|_| {
        if ed.buf().id != id {
            ed.win_mut().argument_index = before;
        }
    })
}

fn set_and_edit(ed: &mut Editor, call: &Invocation) -> Result<()> {
    ed.check_may_abandon(ed.buf().id, call.bang)?;
    let names = ed.expand_file_names(&call.arg)?;
    set_arguments(ed, names)?;
    edit_argument(ed, 0, &call.into())
}

fn arguments(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let global = ed.tabs.global_arguments.clone();
    match call.name.as_bytes() {
        b"arglocal" => ed.win_mut().arguments = Shared::new(global.borrow().clone()),
        b"argglobal" => ed.win_mut().arguments = global,
        _ if call.arg.is_empty() && count(ed) > 0 => {
            let current = ed.win().argument_index;
            let names = ed
                .argument_names()
                .into_iter()
                .enumerate()
                .map(|(index, name)| if index == current { format!("[{name}]") } else { name.to_string() });
            ed.echo(in_columns(&names.collect::<Vec<_>>(), ed.screen_size().1));
        }
        _ => {}
    }
    if call.arg.is_empty() { Ok(()) } else { set_and_edit(ed, call) }
}

/// Returns the index of the first file added.
fn add(ed: &mut Editor, call: &Invocation) -> Result<usize> {
    let names = if call.arg.is_empty() {
        Vec::from_iter(Some(ed.buf().name()).filter(|name| !name.is_empty()))
    } else {
        ed.expand_file_names(&call.arg)?
    };
    let added = names
        .into_iter()
        .map(|name| Ok(Argument { buffer: ed.buffer_for(&name, true)?, name }))
        .collect::<Result<Vec<_>>>()?;
    check_unlocked(ed)?;
    let (old, current) = (count(ed), ed.win().argument_index);
    let at = call.count().unwrap_or(current + 1).min(old);
    if old > 0 && at <= current {
        ed.win_mut().argument_index += added.len();
    }
    ed.win().arguments.borrow_mut().splice(at..at, added);
    Ok(at)
}

fn add_and_edit(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let names = ed.expand_file_names(&call.arg)?;
    names.first().map(|name| ed.buffer_for_argument(name)).transpose()?;
    let index = add(ed, call)?;
    edit_argument(ed, index, &call.into())
}

/// Returns how many went.
fn remove_where(ed: &mut Editor, doomed: Vec<bool>) -> usize {
    let window = ed.win_mut();
    window.argument_index -= doomed.iter().take(window.argument_index).filter(|&&goes| goes).count();
    let mut verdicts = doomed.iter();
    window.arguments.borrow_mut().retain(|_| verdicts.next() != Some(&true));
    window.argument_index = window.argument_index.min(window.arguments.borrow().len().saturating_sub(1));
    doomed.iter().filter(|&&goes| goes).count()
}

fn delete(ed: &mut Editor, call: &Invocation) -> Result<()> {
    check_unlocked(ed)?;
    match (call.addresses, call.arg.is_empty()) {
        (0, true) if count(ed) == 0 => bail!("E610: No argument to delete"),
        (_, true) => {
            _ = remove_where(ed, (1..=count(ed)).map(|number| (call.line1..=call.line2).contains(&number)).collect())
        }
        (0, false) => {
            for glob in split_words(&call.arg) {
                ed.pattern(&tenon_editor::files::glob::glob_to_pattern(&glob)?, false)?;
                let doomed =
                    ed.argument_names().iter().map(|name| *name == glob || ed.matches_any_glob(&glob, name)).collect();
                if remove_where(ed, doomed) == 0 {
                    bail!("E480: No match: {glob}");
                }
            }
        }
        _ => bail!("E474: Invalid argument"),
    }
    Ok(())
}

fn remove_repeats(ed: &mut Editor, _: &Invocation) -> Result<()> {
    let names = ed.argument_names();
    let current = names.get(ed.win().argument_index).and_then(|current| names.iter().position(|name| name == current));
    ed.win_mut().argument_index = current.unwrap_or(0);
    remove_where(ed, names.iter().enumerate().map(|(index, name)| names[..index].contains(name)).collect());
    Ok(())
}

fn step(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (splits, writes) = (call.name[0] == b's', call.name[0] == b'w');
    if !call.arg.is_empty() && !writes {
        if splits {
            ed.open_window(false, None)?;
        }
        return set_and_edit(ed, call);
    }
    let (current, last) = (ed.win().argument_index, count(ed).saturating_sub(1));
    let index = match call.name[usize::from(splits || writes)] {
        b'n' => Some(current.saturating_add(call.line2)),
        b'N' | b'p' => current.checked_sub(call.line2),
        b'l' => Some(last),
        b'a' => call.line2.checked_sub(1),
        _ => Some(0),
    };
    if writes {
        let (name, options) = (Some(call.arg.clone()).filter(|name| !name.is_empty()), call.file_options.clone());
        ed.write_buffer(&Writing { name, force: call.bang, options, ..Writing::default() })?;
    }
    match index {
        Some(index) if index < count(ed) => {
            if splits {
                ed.open_window(false, None)?;
            }
            edit_argument(ed, index, &call.into())
        }
        _ if last == 0 => bail!("E163: There is only one file to edit"),
        None => bail!("E164: Cannot go before first file"),
        Some(_) => bail!("E165: Cannot go beyond last file"),
    }
}

fn each(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if !call.bang {
        ed.leave_fixed_window()?;
    }
    for index in call.line1.saturating_sub(1)..call.line2 {
        show_argument(ed, index, &Opening { force: call.bang, ..Opening::default() })?;
        crate::run_in_turn(ed, &call.arg)?;
    }
    Ok(())
}

fn show_all(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let names = ed.argument_names().into_iter().take(call.count().unwrap_or(usize::MAX));
    let ids = names.map(|name| ed.buffer_for(&name, true)).collect::<Result<Vec<_>>>()?;
    locked(ed, |ed| crate::windows::show_each(ed, &ids, call.bang))
}

fn drop_into(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let names = ed.expand_file_names(&call.arg)?;
    set_arguments(ed, names)?;
    let Some(first) = ed.win().arguments.borrow().first().map(|argument| argument.buffer) else { return Ok(()) };
    if ed.modifiers.tab.is_some() && count(ed) > 1 {
        let (origin, entries) = (ed.win().id, ed.win().arguments.borrow().clone());
        for argument in entries.iter().filter(|argument| ed.window_count(argument.buffer) == 0).collect::<Vec<_>>() {
            ed.open_tab(ed.tabs.current + 1)?;
            ed.show_buffer(argument.buffer)?;
        }
        ed.enter_window(origin)?;
    }
    let showing = ed.windows().filter(|window| window.buffer == first && !window.is_popup());
    let shown_in =
        showing.min_by_key(|window| (window.id != ed.win().id, window.tab != ed.tab().id)).map(|window| window.id);
    match shown_in {
        Some(window) => ed.enter_window(window)?,
        None if ed.modifiers.tab.is_some() || ed.check_may_abandon(ed.buf().id, call.bang).is_err() => {
            _ = ed.open_window(false, None)?
        }
        None => {}
    }
    show_argument(ed, 0, &call.into())
}

/// Down each column first.
fn in_columns(items: &[String], room: usize) -> String {
    let width = items.iter().map(|item| tenon_text::chars::str_width(item.as_bytes())).max().unwrap_or(0) + 1;
    let per_row = ((room + 1) / width).max(1);
    let rows = items.len().div_ceil(per_row);
    let cell = |(column, item): (usize, &String)| {
        if column + 1 == per_row {
            item.clone()
        } else {
            item.clone() + &" ".repeat(width - tenon_text::chars::str_width(item.as_bytes()))
        }
    };
    (0..rows)
        .map(|row| items[row..].iter().step_by(rows).enumerate().map(cell).collect::<String>())
        .collect::<Vec<_>>()
        .join("\n")
}
