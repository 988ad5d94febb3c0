//! The undo tree, the jump list, the change list and the marks.

use tenon_editor::{Args, Buffer, Builtin, Editor, Pos, Result, Value, dict, list};
use tenon_text::undo::{Seq, UndoTree};

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(0..=1, undotree, "undotree([{buf}]): the undo tree.").types("(string|number): dict"),
    Builtin::new(0..=0, |ed, _| Ok(ed.buf().undo.current.into()), "changenr(): the number of the latest change that is in effect.").types("(): number"),
    Builtin::new(0..=2, getjumplist, "getjumplist([{winnr} [, {tabnr}]]): the jump list and the place in it.").types("(number, number): list"),
    Builtin::new(0..=1, getchangelist, "getchangelist([{buf}]): the change list and the place in it.").types("(string|number): list"),
    Builtin::new(0..=1, getmarklist, "getmarklist([{buf}]): the global marks, or those of a buffer.").types("(string|number): list<dict>"),
];

fn buffer<'a>(ed: &'a mut Editor, args: Args) -> Option<&'a Buffer> {
    let id = args.first().map_or(Some(ed.buf().id), |name| ed.buffer_from(name))?;
    ed.buffer(id).ok()
}

/// The steps from the last of `siblings` down; the others are its `alt`.
fn branch(undo: &UndoTree, siblings: &[Seq], nesting: usize) -> Value {
    const MAX_NESTING: usize = 1000;
    let next_redo = undo.steps.get(&undo.current).and_then(|step| step.children.last());
    let tip = std::iter::successors(Some(undo.current), |seq| undo.steps.get(seq)?.children.last().copied()).last();
    let (mut entries, mut siblings) = (Vec::new(), siblings);
    while let Some((seq, others)) = siblings.split_last()
        && let Some(step) = undo.steps.get(seq)
    {
        let entry = dict! { "seq" => *seq, "time" => step.time as i64 };
        for (key, holds) in [("newhead", Some(*seq) == tip), ("curhead", Some(seq) == next_redo)] {
            holds.then(|| entry.insert(key, 1));
        }
        step.write.map(|write| entry.insert("save", write));
        if !others.is_empty() && nesting < MAX_NESTING {
            entry.insert("alt", branch(undo, others, nesting + 1));
        }
        entries.push(entry);
        siblings = &step.children;
    }
    Value::list(entries)
}

fn undotree(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(Buffer { undo, .. }) = buffer(ed, args) else {
        tenon_editor::bail!("E158: Invalid buffer name: {}", args.string(0)?)
    };
    let last_write = undo.steps.range(..=undo.current).rev().find_map(|(_, step)| step.write);
    let tree = dict! {
        "seq_last" => undo.last, "seq_cur" => undo.current, "save_last" => undo.writes, "save_cur" => last_write.unwrap_or(0),
        "time_cur" => undo.steps.get(&undo.current).map_or(0, |step| step.time as i64), "synced" => Value::flag(!undo.open),
        "entries" => branch(undo, undo.steps.get(&undo.root).map_or(&[], |root| &root.children), 0),
    };
    Ok(tree.into())
}

fn place(pos: Pos) -> tenon_editor::Dict {
    dict! { "lnum" => pos.line, "col" => pos.col, "coladd" => pos.virt }
}

fn getjumplist(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.tidy_jumps();
    let id = match args.len() {
        2 => Some(ed.call("win_getid", &args)?.to_number()?).filter(|&id| id != 0),
        _ => Some(args.number(0)?),
    };
    let Some(window) = id.and_then(|id| ed.window(ed.window_from(id)?).ok()) else { return Ok(list![]) };
    let jumps = window.jumps.places.iter().map(|jump| {
        let entry = place(jump.pos);
        entry.insert("bufnr", jump.buffer);
        entry
    });
    Ok(list![Value::list(jumps), window.jumps.index])
}

fn getchangelist(ed: &mut Editor, args: Args) -> Result<Value> {
    let (current, window, index) = (ed.buf().id, ed.win().id, ed.win().jumps.change_index);
    Ok(buffer(ed, args).map_or(list![], |buffer| {
        let changes = &buffer.marks.changes;
        let left_at = buffer
            .visit_of(window)
            .filter(|visit| visit.window == window)
            .map_or(usize::MAX, |visit| visit.change_index);
        list![
            Value::list(changes.iter().copied().map(place)),
            if buffer.id == current { index } else { left_at }.min(changes.len())
        ]
    }))
}

fn getmarklist(ed: &mut Editor, args: Args) -> Result<Value> {
    let entry = |name: char, buffer: &Buffer, pos: Pos| {
        dict! { "mark" => format!("'{name}"), "pos" => list![buffer.id, pos.line, (pos.col + 1).min(Pos::MAX_COL), pos.virt] }
    };
    if args.is_empty() {
        return Ok(Value::list(('A'..='Z').chain('0'..='9').filter_map(|name| {
            let mark = ed.mark(name)?;
            let buffer = ed.buffer(mark.buffer).ok()?;
            let entry = entry(name, buffer, mark.pos);
            entry.insert("file", buffer.name());
            Some(entry)
        })));
    }
    let (current, previous) = (ed.buf().id, ed.win().jumps.previous);
    Ok(buffer(ed, args).map_or(list![], |buffer| {
        let pos = |name| if name == '\'' { previous.filter(|_| buffer.id == current) } else { buffer.marks.get(name) };
        Value::list(('a'..='z').chain("'\"[]^.<>".chars()).filter_map(|name| Some(entry(name, buffer, pos(name)?))))
    }))
}
