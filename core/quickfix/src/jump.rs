//! Moving through a list, and between lists.

use crate::list::{Entry, HELP_KIND, List, Location, Stack, location, stack_for};
use crate::{twins, window};
use tenon_editor::buffers::Opening;
use tenon_editor::ex::{ExCommand, Invocation, Takes};
use tenon_editor::value::parse_number;
use tenon_editor::windows::Split;
use tenon_editor::{BufferId, Editor, Pos, Result, WindowId, bail, error, opt, takes};

/// Help opens at the top when the window is narrower than this.
const HELP_WIDTH: usize = 80;
const STEPS: Takes = takes!(RANGE COUNT BANG BAR SWITCHES);

pub const COMMANDS: &[ExCommand] = twins! {
    "cc" "ll" = STEPS, |ed, call| pick(ed, call, |list, _| Ok(call.count().map_or(list.index, |number| number.saturating_sub(1)))), "Go to an entry, by default the current one.";
    "cfir[st]" "lfir[st]" "cr[ewind]" "lr[ewind]" = STEPS, |ed, call| pick(ed, call, |_, _| Ok(call.line2.saturating_sub(1))), "Go to the first entry.";
    "cla[st]" "lla[st]" = STEPS, |ed, call| pick(ed, call, |_, _| Ok(call.count().unwrap_or(usize::MAX).saturating_sub(1))), "Go to the last entry.";
    "cn[ext]" "lne[xt]" "cnf[ile]" "lnf[ile]" = STEPS, |ed, call| step(ed, call, true), "Go to the next entry, or the first in the next file.";
    "cp[revious]" "lp[revious]" "cN[ext]" "lN[ext]" "cpf[ile]" "lpf[ile]" "cNf[ile]" "lNf[ile]" =
        STEPS, |ed, call| step(ed, call, false), "Go to the previous entry, or the last in the previous file.";
    "cabo[ve]" "lab[ove]" "cbe[fore]" "lbe[fore]" = STEPS, |ed, call| step_from_cursor(ed, call, false), "Go to the entry above or before the cursor.";
    "cbel[ow]" "lbel[ow]" "caf[ter]" "laf[ter]" = STEPS, |ed, call| step_from_cursor(ed, call, true), "Go to the entry below or after the cursor.";
    "cdo" "ld[o]" "cfd[o]" "lfd[o]" = takes!(RANGE BANG NEEDS_ARG SWITCHES), each, "Run a command at each valid entry, or once in each file.";
    "cl[ist]" "lli[st]" = takes!(BANG ARG BAR), show_entries, "List the valid entries; with ! all of them.";
    "col[der]" "lol[der]" "cnew[er]" "lnew[er]" "chi[story]" "lhi[story]" = takes!(RANGE COUNT BAR), change_list, "Go to an older or newer list, or show the lists.";
};

/// Goes to the entry that `choose` names.
fn pick(ed: &mut Editor, call: &Invocation, choose: impl FnOnce(&List, &Editor) -> Result<usize>) -> Result<()> {
    let stack =
        stack_for(ed, call).map_err(|error| if call.name == "ll" { error!("E42: No Errors") } else { error })?;
    let index = {
        let stack = stack.borrow();
        let list = stack
            .lists
            .get(stack.current)
            .filter(|list| !list.entries.is_empty())
            .ok_or_else(|| error!("E42: No Errors"))?;
        choose(list, ed)?.min(list.entries.len() - 1)
    };
    go(ed, &stack, index, call.bang)
}

/// The `count`th of `candidates`, or the last when there are fewer.
fn counted(candidates: impl Iterator<Item = usize>, call: &Invocation) -> Result<usize> {
    candidates.take(call.line2.max(1)).last().ok_or_else(|| error!("E553: No more items"))
}

fn step(ed: &mut Editor, call: &Invocation, forward: bool) -> Result<()> {
    pick(ed, call, |list, _| {
        let mut stops = list.stops();
        stops.retain(|&index| index != list.index && (index > list.index) == forward);
        if !forward {
            stops.reverse();
        }
        if call.name.ends_with(b"file") {
            stops.insert(0, list.index);
            stops.dedup_by_key(|index| list.entries[*index].buffer);
            stops.remove(0);
        }
        counted(stops.into_iter(), call)
    })
}

fn step_from_cursor(ed: &mut Editor, call: &Invocation, forward: bool) -> Result<()> {
    let by_lines = call.name.ends_with(b"above") || call.name.ends_with(b"below");
    pick(ed, call, |list, ed| {
        let place = |line: usize, col: usize| (line, if by_lines { 0 } else { col.max(1) });
        let place_of = |index: usize| place(list.entries[index].line, list.entries[index].col);
        let mut stops: Vec<usize> =
            list.stops().into_iter().filter(|&index| list.entries[index].buffer == Some(ed.buf().id)).collect();
        if stops.is_empty() {
            bail!("E42: No Errors");
        }
        let cursor = place(ed.cursor().line, ed.cursor().col + 1);
        stops.retain(|&index| place_of(index) != cursor && (place_of(index) > cursor) == forward);
        stops.dedup_by_key(|index| place_of(*index));
        if !forward {
            stops.reverse();
        }
        counted(stops.into_iter(), call)
    })
}

fn is_ordinary(ed: &Editor, id: WindowId) -> bool {
    ed.window(id).is_ok_and(|window| {
        !window.options.flag(opt::previewwindow)
            && !window.options.flag(opt::winfixbuf)
            && !ed.buffer_of(window).is_scratch()
    })
}

/// Goes to the window in which 'switchbuf' wants `buffer` shown.
fn go_to_usable_window(ed: &mut Editor, stack: &Stack, buffer: BufferId) -> Result<()> {
    if tenon_commands::windows::go_to_open_window(ed, buffer)? {
        return Ok(());
    }
    if ed.string(opt::buftype) == "quickfix" {
        leave_list_window(ed, stack, buffer)?;
    }
    let is_blank = ed.buf().name().is_empty() && ed.buf().text().is_empty();
    let how = ["newtab", "vsplit", "split"].into_iter().find(|how| ed.option_has(opt::switchbuf, how));
    match how.filter(|_| ed.buf().id != buffer && !is_blank) {
        Some("newtab") => _ = ed.open_tab(ed.tabs.current + 1)?,
        Some(how) => _ = ed.open_window(how == "vsplit", None)?,
        None => return Ok(()),
    }
    if stack.borrow().is_local {
        ed.win_mut().state::<Location>().0 = Some(stack.clone());
    }
    Ok(())
}

fn go_to_help_window(ed: &mut Editor, stack: &Stack) -> Result<()> {
    let shows_help =
        |id: &WindowId| ed.window(*id).is_ok_and(|window| ed.buffer_of(window).options.string(opt::buftype) == "help");
    match [ed.win().id].into_iter().chain(ed.tab().layout.windows()).find(shows_help) {
        Some(window) => ed.enter_window(window)?,
        None => {
            let outermost =
                ed.win().rect.width < ed.screen_size().1.min(HELP_WIDTH) || ed.string(opt::buftype) == "quickfix";
            ed.split_window(ed.win().id, Split { before: true, outermost, ..ed.usual_split(false, None) }, true)?;
        }
    }
    if stack.borrow().is_local {
        ed.win_mut().state::<Location>().0 = Some(stack.clone());
    }
    Ok(())
}

fn leave_list_window(ed: &mut Editor, stack: &Stack, buffer: BufferId) -> Result<()> {
    let (windows, here) = (ed.tab().layout.windows(), ed.win().id);
    let owner = windows.iter().find(|&&id| id != here && location(ed, id).is_some_and(|own| own.is(stack)));
    let showing = windows.iter().find(|&&id| ed.window(id).is_ok_and(|window| window.buffer == buffer));
    let last_used = ed.tab().previous.as_ref().filter(|_| ed.option_has(opt::switchbuf, "uselast"));
    let above = windows.iter().take_while(|&&id| id != here).collect::<Vec<_>>().into_iter().rev();
    let usable = last_used.into_iter().chain(above).chain(&windows).find(|&&id| is_ordinary(ed, id));
    let chosen = owner.or(showing).or(usable).copied();
    match chosen {
        Some(id) => ed.enter_window(id)?,
        None => _ = ed.split_window(here, Split { before: true, ..ed.usual_split(false, None) }, true)?,
    }
    let has_own = chosen.and_then(|id| location(ed, id)).is_some_and(|own| !own.borrow().lists.is_empty());
    if stack.borrow().is_local && !has_own {
        ed.win_mut().state::<Location>().0 = Some(stack.clone());
    }
    Ok(())
}

fn place_cursor(ed: &mut Editor, entry: &Entry) {
    let searched = || {
        ed.with_modifiers(&tenon_editor::ex::Modifiers::of(tenon_editor::ex::Modifier::KEEPPATTERNS), |ed| {
            ed.search_line(&entry.pattern, 0, true)
        })
        .ok()
    };
    let line = (!entry.pattern.is_empty()).then(searched).flatten().or((entry.line > 0).then_some(entry.line));
    let line = line.unwrap_or(ed.cursor().line).min(ed.buf().line_count());
    ed.set_cursor(match entry.col {
        0 => ed.first_non_blank(line),
        column if entry.virtual_col => {
            let mut layout = ed.line_layout(ed.win());
            layout.tab_stops = tenon_text::TabStops::every(crate::errorformat::TAB_WIDTH);
            Pos::new(line, layout.col_at(&ed.buf().line(line), column - 1).0)
        }
        col => Pos::new(line, col - 1),
    });
    ed.open_fold_for("quickfix");
}

pub fn go(ed: &mut Editor, stack: &Stack, index: usize, force: bool) -> Result<()> {
    let current = stack.borrow().current;
    let Some((entry, count)) =
        stack.borrow().lists.get(current).and_then(|list| Some((list.entries.get(index)?.clone(), list.entries.len())))
    else {
        return Ok(());
    };
    let version =
        |stack: &Stack| stack.borrow().lists.get(stack.borrow().current).map(|list| (list.id, list.changedtick));
    let before = version(stack);
    if let Some(buffer) = entry.buffer {
        let name = ed.buffer(buffer).map_err(|_| error!("E92: Buffer {buffer} not found"))?.name();
        if entry.kind == HELP_KIND {
            go_to_help_window(ed, stack)?;
        } else {
            go_to_usable_window(ed, stack, buffer)?;
        }
        if !name.is_empty() && entry.kind != HELP_KIND {
            ed.buffer_for(&name, true)?;
        }
        ed.push_jump();
        let window = ed.win().id;
        let switched = ed.switch_buffer(buffer, &Opening { force, ..Opening::default() });
        if stack.borrow().is_local && ed.window(window).is_err() {
            bail!("E924: Current window was closed");
        }
        switched?;
        match (version(stack) == before, stack.borrow().is_local) {
            (true, _) => {}
            (false, true) => bail!("E926: Current location list was changed"),
            (false, false) => bail!("E925: Current quickfix list was changed"),
        }
        if entry.kind == HELP_KIND {
            ed.call("help#prepare", &[])?;
        }
        place_cursor(ed, &entry);
    }
    if let Some(list) = stack.borrow_mut().lists.get_mut(current) {
        list.index = index;
    }
    if !window::show_current(ed, stack)? || entry.buffer.is_none() {
        ed.file_message(format!(
            "({} of {count}){}: {}",
            index + 1,
            entry.kind_text(),
            tenon_editor::show(&entry.flat_text())
        ));
    }
    Ok(())
}

fn each(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let Ok(stack) = stack_for(ed, call) else { return Ok(()) };
    let entries = stack.borrow().lists.get(stack.borrow().current).map(|list| list.entries.clone()).unwrap_or_default();
    let mut stops: Vec<usize> = (0..entries.len()).filter(|&index| entries[index].valid).collect();
    if call.name[1] == b'f' {
        stops.dedup_by_key(|index| entries[*index].buffer);
    }
    let range = if call.addresses == 0 { 1..=usize::MAX } else { call.line1..=call.line2 };
    for (_, index) in (1..).zip(stops).filter(|(number, _)| range.contains(number)) {
        go(ed, &stack, index, call.bang)?;
        ed.execute(&call.arg)?;
    }
    Ok(())
}

fn show_entries(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let stack = stack_for(ed, call)?;
    let list = stack
        .borrow()
        .lists
        .get(stack.borrow().current)
        .filter(|list| !list.entries.is_empty())
        .cloned()
        .ok_or_else(|| error!("E42: No Errors"))?;
    let number = |text: &[u8], usual: i64| match parse_number(text.trim_ascii()) {
        (_, 0) => usual,
        (from_end @ ..0, _) => list.entries.len() as i64 + 1 + from_end,
        (number, _) => number,
    };
    let range = match call.arg.split(|&byte| byte == b',').collect::<Vec<_>>()[..] {
        [[b'+', count @ ..]] => list.index as i64 + 1..=list.index as i64 + 1 + number(count, 0),
        [only] => number(only, 1)..=number(only, i64::MAX),
        [first, last] => number(first, 1)..=number(last, i64::MAX),
        _ => return call.invalid_argument(),
    };
    let shown = if call.bang { (0..list.entries.len()).collect() } else { list.stops() };
    for index in shown.into_iter().filter(|&index| range.contains(&(index as i64 + 1))) {
        let (entry, name) = (&list.entries[index], list.entries[index].file_text(ed));
        let place = if entry.line > 0 || !entry.pattern.is_empty() {
            format!(":{}", entry.place_text())
        } else {
            entry.kind_text()
        };
        let text = if entry.text.is_empty() {
            b" ".to_vec()
        } else if name.is_empty() && entry.line == 0 {
            entry.text.to_vec()
        } else {
            entry.flat_text()
        };
        if ed.passes_filter(&name)
            || ed.passes_filter(&text)
            || !entry.pattern.is_empty() && ed.passes_filter(&entry.pattern)
        {
            ed.echo(format!(
                "{:2}{}{name}{place}: {}",
                index + 1,
                if name.is_empty() { "" } else { " " },
                tenon_editor::show(&text)
            ));
        }
    }
    Ok(())
}

fn describe_list(stack: &Stack, index: usize) -> String {
    let lists = &stack.borrow().lists;
    format!(
        "{:33} {}",
        format!("error list {} of {}; {} errors", index + 1, lists.len(), lists[index].entries.len()),
        lists[index].title
    )
}

fn change_list(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let stack = stack_for(ed, call)?;
    let (current, count) = (stack.borrow().current as i64, stack.borrow().lists.len());
    let wanted = match (&call.name[1..], call.count()) {
        (b"older", _) => current - call.line2.max(1) as i64,
        (b"newer", _) => current + call.line2.max(1) as i64,
        (_, Some(number)) if (1..=count).contains(&number) => number as i64 - 1,
        (_, Some(_)) => bail!("E16: Invalid range"),
        (_, None) => {
            let lines = (0..count).map(|index| {
                format!("{} {}", if index as i64 == current { '>' } else { ' ' }, describe_list(&stack, index))
            });
            ed.echo(if count == 0 { "No entries".into() } else { lines.collect::<Vec<_>>().join("\n") });
            return Ok(());
        }
    };
    stack.borrow_mut().current = (wanted.max(0) as usize).min(count.saturating_sub(1));
    window::refresh(ed, &stack)?;
    match usize::try_from(wanted) {
        Err(_) => bail!("E380: At bottom of quickfix stack"),
        Ok(index) if index >= count => bail!("E381: At top of quickfix stack"),
        Ok(index) => ed.message(describe_list(&stack, index)),
    }
    Ok(())
}
