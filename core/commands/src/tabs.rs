//! Tab pages.

use crate::windows::splitting;
use tenon_editor::ex::{Address, ExCommand, Invocation, RunCommand};
use tenon_editor::messages::Chunk;
use tenon_editor::value::parse_number;
use tenon_editor::{Editor, Result, TabId, bail, takes};

const fn picking(spelling: &'static str, run: RunCommand, doc: &'static str) -> ExCommand {
    ExCommand::new(spelling, takes!(RANGE ZERO BANG ARG BAR SWITCHES), run, doc).address(Address::Tabs)
}

pub(crate) const COMMANDS: &[ExCommand] = &[
    splitting("tabnew", "Open a tab page on a new buffer, or on a file.").address(Address::Tabs),
    splitting("tabe[dit]", "The same as :tabnew.").address(Address::Tabs),
    splitting("tabf[ind]", "Open a tab page on a file found on 'path'.")
        .address(Address::Tabs)
        .complete("file_in_path"),
    picking("tabn[ext]", next, "Go to the next tab page, or to one by number."),
    picking("tabp[revious]", previous, "Go back some tab pages.").address(Address::Other),
    picking("tabN[ext]", previous, "The same as :tabprevious.").address(Address::Other),
    picking("tabfir[st]", |ed, _| ed.enter_tab(0), "Go to the first tab page."),
    picking("tabr[ewind]", |ed, _| ed.enter_tab(0), "The same as :tabfirst."),
    picking("tabl[ast]", |ed, _| ed.enter_tab(ed.tabs.pages.len() - 1), "Go to the last tab page."),
    picking("tabc[lose]", close, "Close a tab page."),
    picking("tabo[nly]", only, "Close all other tab pages."),
    picking("tabm[ove]", move_tab, "Move this tab page after another."),
    ExCommand::new("tabd[o]", takes!(RANGE WHOLE NEEDS_ARG SWITCHES), each, "Run a command in each tab page.")
        .address(Address::Tabs)
        .complete("command"),
    ExCommand::new("tabs", takes!(BAR), list, "List the tab pages and their windows."),
];

/// The number given by the count, or by `N`, `+N`, `-N`, `$` or `#`. It may be 0.
fn number(ed: &Editor, call: &Invocation) -> Result<Option<usize>> {
    let amount = |digits: &[u8]| {
        if digits.is_empty() {
            Some(1)
        } else {
            digits.iter().all(u8::is_ascii_digit).then(|| parse_number(digits).0 as usize)
        }
    };
    let number = match call.arg.as_bytes() {
        b"" if call.counts_back && call.name == "tabmove" => {
            return call.line2.checked_sub(1).map(Some).ok_or_else(|| tenon_editor::error!("E16: Invalid range"));
        }
        b"" => return Ok(call.count()),
        b"$" => Some(ed.tabs.pages.len()),
        b"#" => ed.tabs.previous.and_then(|id| ed.tabs.index_of(id)).map(|index| index + 1),
        [b'+', digits @ ..] => amount(digits).map(|amount| ed.tabs.current.saturating_add(amount) + 1),
        [b'-', digits @ ..] => amount(digits)
            .and_then(|amount| (ed.tabs.current + usize::from(call.name != "tabmove")).checked_sub(amount)),
        digits => amount(digits),
    };
    number
        .filter(|&number| number <= ed.tabs.pages.len())
        .map_or_else(|| call.invalid_argument(), |number| Ok(Some(number)))
}

fn picked(ed: &Editor, call: &Invocation) -> Result<TabId> {
    match number(ed, call)? {
        Some(0) if call.arg.is_empty() => bail!("E16: Invalid range"),
        Some(0) => call.invalid_argument(),
        number => Ok(ed.tabs.pages[number.map_or(ed.tabs.current, |number| number - 1)].id),
    }
}

fn next(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if number(ed, call)?.is_none() {
        return ed.enter_tab((ed.tabs.current + 1) % ed.tabs.pages.len());
    }
    ed.enter_window(ed.tabs.get(picked(ed, call)?)?.current)
}

fn previous(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (count, steps) =
        (ed.tabs.pages.len(), if call.arg.is_empty() { call.line2 as i64 } else { parse_number(&call.arg).0 });
    if steps <= 0 || !call.arg.iter().all(u8::is_ascii_digit) {
        return call.invalid_argument();
    }
    ed.enter_tab((ed.tabs.current + count - steps as usize % count) % count)
}

pub fn close_tab(ed: &mut Editor, id: TabId, force: bool) -> Result<()> {
    if ed.tabs.pages.len() == 1 {
        bail!("E784: Cannot close last tab page");
    }
    let tab = ed.tabs.get(id)?;
    let mut windows = tab.layout.windows();
    windows.sort_by_key(|&window| window == tab.current);
    let (last, mut refused) = (windows.pop(), false);
    for window in windows {
        match ed.window(window).map(|window| window.buffer) {
            Ok(buffer) if ed.check_may_abandon(buffer, force).is_err() => refused = true,
            Ok(_) => ed.close_window(window, force)?,
            Err(_) => {}
        }
    }
    if refused {
        bail!("E445: Other window contains changes");
    }
    last.filter(|&window| ed.window(window).is_ok()).map_or(Ok(()), |window| ed.close_window(window, force))
}

/// In the command-line window, a command that closes tab pages closes only that.
fn leave_command_window(ed: &mut Editor) -> bool {
    ed.display.leaves_command_window = ed.display.command_window.is_some();
    ed.display.leaves_command_window
}

fn close(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if leave_command_window(ed) { Ok(()) } else { close_tab(ed, picked(ed, call)?, call.bang) }
}

fn only(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if leave_command_window(ed) {
        return Ok(());
    }
    let kept = picked(ed, call)?;
    ed.enter_window(ed.tabs.get(kept)?.current)?;
    let others: Vec<TabId> = ed.tabs.pages.iter().map(|tab| tab.id).filter(|&id| id != kept).collect();
    others.into_iter().try_for_each(|id| if ed.tabs.get(id).is_ok() { close_tab(ed, id, call.bang) } else { Ok(()) })
}

fn move_tab(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let after = number(ed, call)?.unwrap_or(ed.tabs.pages.len());
    let tabs = &mut ed.tabs;
    let tab = tabs.pages.remove(tabs.current);
    tabs.current = after - usize::from(after > tabs.current);
    tabs.pages.insert(tabs.current, tab);
    Ok(())
}

fn each(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let ids: Vec<TabId> =
        ed.tabs.pages.iter().take(call.line2).skip(call.line1.saturating_sub(1)).map(|tab| tab.id).collect();
    for id in ids {
        if let Some(index) = ed.tabs.index_of(id) {
            ed.enter_tab(index)?;
            crate::run_in_turn(ed, &call.arg)?;
        }
    }
    Ok(())
}

fn list(ed: &mut Editor, _: &Invocation) -> Result<()> {
    let previous = ed.tabs.previous.filter(|_| ed.speaks_neovim()).and_then(|tab| Some(ed.tabs.get(tab).ok()?.current));
    if ed.speaks_neovim() {
        ed.echo("");
    }
    ed.begin_listing();
    for index in 0..ed.tabs.pages.len() {
        ed.echo_chunks([Chunk::new(format!("Tab page {}", index + 1), "Title")]);
        for id in ed.numbered_windows(&ed.tabs.pages[index]) {
            let buffer = ed.buffer_of(ed.window(id)?);
            let (current, modified) = (
                if id == ed.win().id {
                    '>'
                } else if Some(id) == previous {
                    '#'
                } else {
                    ' '
                },
                if buffer.is_modified() { '+' } else { ' ' },
            );
            ed.echo(format!("{current} {modified} {}", buffer.display_name()));
        }
    }
    Ok(())
}
