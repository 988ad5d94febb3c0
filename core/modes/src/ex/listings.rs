//! `:marks`, `:jumps`, `:changes`, `:registers` and `:undolist`.

use tenon_editor::ex::Invocation;
use tenon_editor::marks::Place;
use tenon_editor::messages::Chunk;

use crate::prelude::*;

/// `head`, and as much of `text` as then fits the screen.
fn show_row(ed: &mut Editor, head: String, text: &[u8]) {
    let (shown, mut room) = (chars::printable(text), ed.screen_size().1.saturating_sub(head.len() + 1));
    let fits = |(_, cluster): &(usize, &[u8])| {
        room.checked_sub(chars::cluster_width(cluster)).map(|left| room = left).is_some()
    };
    let end = chars::clusters(&shown).take_while(fits).last().map_or(0, |(at, cluster)| at + cluster.len());
    ed.echo_chunks([Chunk::new(head, ""), Chunk::new(&shown[..end], "Directory")]);
}

fn title(ed: &mut Editor, text: &str) {
    ed.echo_chunks([Chunk::new(text, "Title")]);
}

/// The text of the line when it is in this buffer, and otherwise the name of its file.
fn describe(ed: &Editor, place: Place) -> Str {
    match ed.buffer(place.buffer) {
        _ if place.buffer == ed.buf().id && place.pos.line > ed.line_count() => "-invalid-".into(),
        _ if place.buffer == ed.buf().id => chars::skip_blanks(&ed.line(place.pos.line)).into(),
        buffer => buffer.map(|buffer| buffer.name()).unwrap_or_default(),
    }
}

pub fn marks(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let names = ['\''].into_iter().chain('a'..='z').chain('A'..='Z').chain('0'..='9').chain("\"[]^.<>".chars());
    let wanted = names.filter(|&name| call.arg.is_empty() || call.arg.contains(&(name as u8)));
    let found: Vec<(char, Place)> =
        wanted.filter_map(|name| Some((name, crate::normal::jumps::find_mark(ed, name).ok()?))).collect();
    if found.is_empty() {
        bail!("E283: No marks matching \"{}\"", call.arg);
    }
    title(ed, "mark line  col file/text");
    for (name, place) in found {
        let text = describe(ed, place);
        if ed.passes_filter(&text) {
            show_row(ed, format!(" {name} {:6} {:4} ", place.pos.line, place.pos.col), &text);
        }
    }
    Ok(())
}

/// Each entry with its distance from the current one, in a column of `width`.
fn show_places(ed: &mut Editor, places: Vec<Place>, current: usize, width: usize) {
    for (index, &place) in places.iter().enumerate() {
        let (marker, text) = (if index == current { '>' } else { ' ' }, describe(ed, place));
        if ed.passes_filter(&text) {
            show_row(
                ed,
                format!("{marker} {:width$} {:5} {:4} ", index.abs_diff(current), place.pos.line, place.pos.col),
                &text,
            );
        }
    }
    if current >= places.len() {
        ed.echo(">");
    }
}

pub fn jumps(ed: &mut Editor, _: &Invocation) -> Result<()> {
    ed.tidy_jumps();
    title(ed, " jump line  col file/text");
    show_places(ed, ed.win().jumps.places.clone(), ed.win().jumps.index, 2);
    Ok(())
}

pub fn changes(ed: &mut Editor, _: &Invocation) -> Result<()> {
    title(ed, "change line  col text");
    let places = ed.buf().marks.changes.iter().map(|&pos| Place { buffer: ed.buf().id, pos }).collect();
    show_places(ed, places, ed.win().jumps.change_index, 3);
    Ok(())
}

pub fn registers(ed: &mut Editor, call: &Invocation) -> Result<()> {
    title(ed, "Type Name Content");
    for name in ['"'].into_iter().chain('0'..='9').chain('a'..='z').chain("-*+.:%#/=".chars()) {
        let is_wanted = call.arg.is_empty() || call.arg.contains(&(name as u8));
        let Some(register) =
            is_wanted.then(|| ed.register_named(name)).flatten().filter(|register| !register.text().is_empty())
        else {
            continue;
        };
        let kind = match register.kind {
            Kind::Chars => 'c',
            Kind::Lines => 'l',
            Kind::Block => 'b',
        };
        if ed.passes_filter(&register.text()) {
            show_row(ed, format!("  {kind}  \"{name}   "), &bstr::ByteSlice::replace(&register.text()[..], "\n", "^J"));
        }
    }
    Ok(())
}

pub fn undo_leaves(ed: &mut Editor, _: &Invocation) -> Result<()> {
    let undo = &ed.buf().undo;
    let leaves = undo.steps.iter().filter(|(seq, step)| step.children.is_empty() && **seq != undo.root);
    let leaves: Vec<_> =
        leaves.map(|(&seq, step)| (seq, step.depth - undo.steps[&undo.root].depth, step.time, step.write)).collect();
    if leaves.is_empty() {
        ed.message("Nothing to undo");
        return Ok(());
    }
    title(ed, "number changes  when               saved");
    for (seq, changes, time, write) in leaves {
        let row = format!("{seq:6} {changes:7}  {}", crate::undo::age(ed, time));
        ed.echo(write.map_or(row.clone(), |write| format!("{row:33}  {write:3}")));
    }
    Ok(())
}
