//! The functions that ask what is at a place.

use crate::buffers;
use crate::engine::Run;
use tenon_sdk::{Buffer, Host, Result, Value, Window, list};

pub fn define_functions(host: &mut Host) -> Result<()> {
    host.implement_function("synID", |host, given| {
        if let Some(groups) = tree_sitter_groups(host, given)? {
            return Ok(groups.items().last().cloned().unwrap_or(0.into()));
        }
        let run = run_at(host, given, false)?;
        Ok(run.map_or(0, |run| if given[2].is_truthy() { run.shown } else { run.group }).into())
    })?;
    host.implement_function("synstack", |host, given| match tree_sitter_groups(host, given)? {
        Some(groups) => Ok(groups),
        None => Ok(run_at(host, given, true)?.unwrap_or_default().stack.into()),
    })?;
    host.implement_function("synconcealed", concealed)?;
    let doc =
        "syntax_unspelled({lnum}): the [start, end] byte offsets of the parts of a line whose spelling is not checked.";
    host.function("syntax_unspelled", 1..=1, doc, unspelled)?;
    let doc = "syntax_foldlevel({lnum}): how many syntax items with `fold` hold a line, after `>` if one begins there.";
    host.function("syntax_foldlevel", 1..=1, doc, |host, given| {
        let (Some((buffer, line)), Some(syntax)) = (existing_line(host, &given[0])?, buffers::current(host)) else {
            return Ok(Value::from(0));
        };
        let (level, starts) = syntax.borrow_mut().fold_level(host, buffer, line)?;
        Ok(if starts { format!(">{level}").into() } else { level.into() })
    })
}

/// The groups at a place, if tree-sitter highlights the buffer and no syntax file does.
fn tree_sitter_groups(host: &mut Host, given: &Value) -> Result<Option<Value>> {
    let buffer = host.current_buffer();
    if buffers::current(host).is_some() || !host.variable(buffer, "ts_highlight")?.is_truthy() {
        return Ok(None);
    }
    let Some((_, line)) = existing_line(host, &given[0])?.filter(|_| given[1].size() > 0) else { return Ok(None) };
    host.call("highlight_stack", (line, given[1].size())).map(Some)
}

fn unspelled(host: &mut Host, given: &Value) -> Result<Value> {
    let (Some((buffer, line)), Some(syntax)) = (existing_line(host, &given[0])?, buffers::current(host)) else {
        return Ok(list![]);
    };
    let (runs, syntax) = (syntax.borrow_mut().runs(host, buffer, line), &syntax);
    let unchecked = |run: &&Run| !run.is_spell_checked(syntax.borrow().definitions());
    Ok(runs?.iter().filter(unchecked).map(|run| list![run.columns.start, run.columns.end]).collect())
}

fn existing_line(host: &mut Host, given: &Value) -> Result<Option<(Buffer, usize)>> {
    let buffer = host.current_buffer();
    let line = if given.as_number().is_some() { given.size() } else { host.call("line", (given,))?.size() };
    Ok((1..=buffer.line_count(host)?).contains(&line).then_some((buffer, line)))
}

/// With `or_past_end`, the place after the last character has the items that go on in the next line.
fn run_at(host: &mut Host, given: &Value, or_past_end: bool) -> Result<Option<Run>> {
    let (Some((buffer, line)), Some(column)) = (existing_line(host, &given[0])?, given[1].size().checked_sub(1)) else {
        return Ok(None);
    };
    let Some(syntax) = buffers::current(host) else { return Ok(None) };
    let runs = syntax.borrow_mut().runs(host, buffer, line)?;
    if or_past_end && column == buffer.line(host, line)?.len() {
        return Ok(Some(Run { stack: syntax.borrow().groups_open_after(line), ..Run::default() }));
    }
    Ok(runs.iter().find(|run| run.columns.contains(&column)).cloned())
}

fn concealed(host: &mut Host, given: &Value) -> Result<Value> {
    let level = host.option(Window::CURRENT, "conceallevel")?.size();
    let Some((stand_in, serial)) = run_at(host, given, false)?.and_then(|run| run.conceal).filter(|_| level > 0) else {
        return Ok(list![0, "", 0]);
    };
    let stand_in = match level {
        1 => {
            let shown = host.call("getwinvar", (0, "&listchars"))?;
            let usual = shown.text().split(',').find_map(|item| item.strip_prefix("conceal:")?.chars().next());
            stand_in.or(usual).or(Some(' '))
        }
        2 => stand_in,
        _ => None,
    };
    Ok(list![1, String::from_iter(stand_in), serial])
}
