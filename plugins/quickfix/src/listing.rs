//! Showing the entries of a list, and moving between lists.

use crate::list::{Buffers, Stack, stack_for};
use crate::window;
use tenon_sdk::{ByteSlice, Host, Invocation, Result, bail, leading_number};

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_commands("clist llist", show_entries)?;
    host.implement_commands("colder lolder cnewer lnewer chistory lhistory", change_list)
}

fn show_entries(host: &mut Host, call: &Invocation) -> Result<()> {
    let list = stack_for(host, call)?.borrow().filled_list()?;
    let number = |text: &[u8], usual: i64| match leading_number(text.trim_ascii()) {
        (_, 0) => usual,
        (from_end @ ..0, _) => list.entries.len() as i64 + 1 + from_end,
        (number, _) => number,
    };
    let range = match call.arguments.split_str(",").collect::<Vec<_>>()[..] {
        [[b'+', count @ ..]] => list.index as i64 + 1..=(list.index as i64 + 1).saturating_add(number(count, 0)),
        [only] => number(only, 1)..=number(only, i64::MAX),
        [first, last] => number(first, 1)..=number(last, i64::MAX),
        _ => bail!("E475: Invalid argument: {}", call.arguments),
    };
    let (all, mut buffers) = (0..list.entries.len(), Buffers::default());
    let shown: Vec<usize> = if call.bang { all.collect() } else { list.stops(all).collect() };
    for index in shown.into_iter().filter(|&index| range.contains(&(index as i64 + 1))) {
        let entry = &list.entries[index];
        let name = buffers.file_text(host, entry)?.as_bstr();
        let has_place = entry.line > 0 || !entry.pattern.is_empty();
        let place = if has_place { format!(":{}", entry.place_text()) } else { entry.kind_text() };
        let text = match () {
            () if entry.text.is_empty() => " ".into(),
            () if name.is_empty() && entry.line == 0 => entry.text.clone(),
            () => entry.flat_text(),
        };
        if host.passes_filter(name)? || host.passes_filter(&text)? || has_place && host.passes_filter(&entry.pattern)? {
            let head = format!("{:2}{}{name}", index + 1, if name.is_empty() { "" } else { " " });
            let group = if index == list.index { "QuickFixLine" } else { "Directory" };
            host.echo_line(&[
                (head.as_bytes(), group),
                (place.as_bytes(), "LineNr"),
                (b": ", ""),
                (&with_tabs_expanded(&text), ""),
            ])?;
        }
    }
    Ok(())
}

fn describe_list(stack: &Stack, marker: &str, index: usize) -> String {
    let lists = &stack.borrow().lists;
    let head = format!("{marker}error list {} of {}; {} errors", index + 1, lists.len(), lists[index].entries.len());
    format!("{head:33} {}", lists[index].title)
}

fn show_history(host: &mut Host, stack: &Stack) -> Result<()> {
    let (current, count) = (stack.borrow().current, stack.borrow().lists.len());
    let mut lines: Vec<String> =
        (0..count).map(|index| describe_list(stack, if index == current { "> " } else { "  " }, index)).collect();
    lines.extend((count == 0).then(|| "No entries".into()));
    lines.iter().try_for_each(|line| host.echo_line(&[(line.as_bytes(), "")]))
}

fn change_list(host: &mut Host, call: &Invocation) -> Result<()> {
    let stack = stack_for(host, call)?;
    let (current, count) = (stack.borrow().current as i64, stack.borrow().lists.len());
    let steps = call.count.unwrap_or(1).max(1) as i64;
    let wanted = match (&call.name[1..], call.count) {
        ("older", _) => current - steps,
        ("newer", _) => current.saturating_add(steps),
        (_, Some(number)) if (1..=count).contains(&number) => number as i64 - 1,
        (_, Some(_)) => bail!("E16: Invalid range"),
        (_, None) => return show_history(host, &stack),
    };
    stack.borrow_mut().current = (wanted.max(0) as usize).min(count.saturating_sub(1));
    window::refresh(host, &stack)?;
    match usize::try_from(wanted) {
        Err(_) => bail!("E380: At bottom of quickfix stack"),
        Ok(index) if index >= stack.borrow().lists.len() => bail!("E381: At top of quickfix stack"),
        Ok(index) => host.message(describe_list(&stack, "", index)),
    }
}

/// Tab stops count from the start of the text, and not from that of the row.
fn with_tabs_expanded(text: &[u8]) -> Vec<u8> {
    const TAB_WIDTH: usize = 8;
    let mut pieces = text.split(|&byte| byte == b'\t');
    let mut expanded = pieces.next().unwrap_or_default().to_vec();
    for piece in pieces {
        expanded.resize(expanded.len() + TAB_WIDTH - expanded.chars().count() % TAB_WIDTH, b' ');
        expanded.extend(piece);
    }
    expanded
}
