//! Highlights, filler lines and folds, and the functions that ask about them.

use crate::session::{self, LineState, Session};
use std::cell::LazyCell;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::{Rc, Weak};
use tenon_sdk::{
    Buffer, Decoration, Host, Listener, Namespace, Position, Result, Scope, Span, Value, Window, dict, list,
};

/// Above syntax and tree-sitter.
const PRIORITY: i64 = 150;
const CHANGES: [&str; 8] =
    ["TextChanged", "TextChangedI", "BufWinEnter", "BufReadPost", "WinClosed", "WinEnter", "TabEnter", "VimResized"];

/// For each tab page, the serial of the session whose filler lines are in the buffers, and those.
#[derive(Default)]
struct Shown(HashMap<i64, (u64, Vec<Buffer>)>);

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_function("diff_filler", about_line(|_, session, side, index, _| Ok(session.filler(side, index))))?;
    host.implement_function("diff_hlID", about_line(highlight_id))?;
    let is_far = about_line(|_, session, side, index, _| Ok(session.is_far_from_changes(side, index).into()));
    host.function(
        "diff_foldlevel",
        1..=1,
        "diff_foldlevel({lnum}): 1 for a line far from any change, else 0.",
        is_far,
    )?;
    host.fold_method("diff", fold_levels)?;
    host.on(Listener::new(&CHANGES), |host, _| update(host))?;
    host.on(Listener::new(&["OptionSet"]).pattern("diff,diffopt,diffanchors"), |host, _| update(host))?;
    Namespace::new(host, "diff")?.on_draw(host, |host, window, _, lines| highlights(host, window, lines))
}

type Query = fn(&mut Host, &Session, usize, usize, &Value) -> Result<usize>;

/// A function about a line of the current window, which gives 0 outside diff mode.
fn about_line(query: Query) -> impl Fn(&mut Host, &Value) -> Result<usize> {
    move |host, given| {
        let line =
            if given[0].as_number().is_some() { given[0].size() } else { host.call("line", (&given[0],))?.size() };
        let session = session::current(host)?;
        match (session.side_of(host.current_window()), line.checked_sub(1)) {
            (Some(side), Some(index)) => query(host, &session, side, index, &given[1]),
            _ => Ok(0),
        }
    }
}

/// The window and the line that folding asks about next if it goes on, and the diff that it has been told of so far.
#[derive(Default)]
struct Folding(Option<(Window, usize)>, Weak<Session>);

fn fold_levels(host: &mut Host, line: usize) -> Result<Value> {
    let (state, window) = (host.state::<Folding>(), host.current_window());
    let Folding(next, known) = state.take();
    let session =
        known.upgrade().filter(|_| next == Some((window, line))).map_or_else(|| session::current(host), Ok)?;
    let (is_folded, last) = match session.side_of(window) {
        Some(side) => session.fold_run(side, line - 1),
        None => (false, host.current_buffer().line_count(host)?),
    };
    state.replace(Folding(Some((window, last.saturating_add(1))), Rc::downgrade(&session)));
    Ok(list![usize::from(is_folded), last])
}

fn text_group(added: bool) -> &'static str {
    if added { "DiffTextAdd" } else { "DiffText" }
}

fn highlight_id(host: &mut Host, session: &Session, side: usize, index: usize, column: &Value) -> Result<usize> {
    let group = match session.line_state(side, index) {
        None => return Ok(0),
        Some(LineState::Added) => "DiffAdd",
        Some(LineState::Changed(line, marks)) => {
            let mark =
                marks.iter().find(|mark| mark.line == line && mark.columns.contains(&column.size().saturating_sub(1)));
            mark.map_or("DiffChange", |mark| text_group(mark.added))
        }
    };
    host.highlight_id(group)
}

fn highlights(host: &mut Host, window: Window, lines: Range<usize>) -> Result<Vec<Decoration>> {
    let mut decorations = Vec::new();
    if !host.option(window, "diff")?.is_truthy() {
        return Ok(decorations);
    }
    let session = session::current(host)?;
    let Some(side) = session.side_of(window) else { return Ok(decorations) };
    let look = |group, priority: i64| Decoration::highlight(Span::default(), group).with("priority", priority);
    let [added, changed] =
        ["DiffAdd", "DiffChange"].map(|group| LazyCell::new(move || look(group, PRIORITY).with("hl_eol", true)));
    let texts = [false, true].map(|added| LazyCell::new(move || look(text_group(added), PRIORITY + 1)));
    for (line, state) in lines.filter_map(|line| Some((line, session.line_state(side, line - 1)?))) {
        let whole = Span { start: Position::new(line, 0), end: Position::new(line + 1, 0) };
        let LineState::Changed(offset, marks) = state else {
            decorations.push(added.again(whole));
            continue;
        };
        decorations.push(changed.again(whole));
        for mark in marks.iter().filter(|mark| mark.line == offset) {
            let span =
                Span { start: Position::new(line, mark.columns.start), end: Position::new(line, mark.columns.end) };
            decorations.push(texts[usize::from(mark.added)].again(span));
        }
    }
    Ok(decorations)
}

/// Brings the filler lines and folds up to date. They are stored, since scrolling has to know of them.
pub fn update(host: &mut Host) -> Result<()> {
    let session = session::current(host)?;
    let tab = session::tab_page(host)?;
    let shown = (session.serial, session.buffers().collect());
    let (serial, old_buffers) = host.state::<Shown>().borrow_mut().0.insert(tab, shown).unwrap_or_default();
    if serial == session.serial {
        return Ok(());
    }
    let namespace = Namespace::new(host, &format!("diff.{tab}"))?;
    let windows: Value = session.windows.iter().map(|(window, _)| *window).collect();
    host.call("nvim__ns_set", (namespace, dict! { "wins" => windows }))?;
    for buffer in old_buffers {
        if buffer.exists(host)? {
            namespace.clear(host, buffer)?;
        }
    }
    for (side, buffer) in session.buffers().enumerate().filter(|_| !session.windows.is_empty()) {
        add_fillers(host, namespace, &session, side, buffer)?;
    }
    for (window, _) in &session.windows {
        if host.option(*window, "foldmethod")?.bytes() == "diff" {
            host.set_option(*window, "foldmethod", "diff")?;
        }
    }
    if session.windows.is_empty() { Ok(()) } else { host.emit("DiffUpdated", "", ()) }
}

fn add_fillers(host: &mut Host, namespace: Namespace, session: &Session, side: usize, buffer: Buffer) -> Result<()> {
    let fill_chars = host.option(Scope::Global, "fillchars")?;
    let fill = fill_chars.text().split(',').find_map(|item| item.strip_prefix("diff:")).unwrap_or("-").to_owned();
    let row = list![list![fill.repeat(host.option(Scope::Global, "columns")?.size()), "DiffDelete"]];
    let mut places: Vec<_> = session.blocks.iter().map(|block| block.0[side].end).collect();
    places.dedup();
    for (index, rows) in
        places.into_iter().map(|index| (index, session.filler(side, index))).filter(|(_, rows)| *rows > 0)
    {
        let above = index < session.texts[side].len();
        let at = Position::new(if above { index + 1 } else { index }, 0);
        namespace.add(
            host,
            buffer,
            Decoration::at(at).with("virt_lines", vec![row.clone(); rows]).with("virt_lines_above", above),
        )?;
    }
    Ok(())
}
