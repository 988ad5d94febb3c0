//! Showing the tags of one name: to choose from, or as a location list.

use crate::file::Tag;
use crate::stack::Jump;
use crate::{address, find};
use tenon_sdk::{BString, ByteSlice, Host, Result, Value, dict, escape, leading_number, list};

fn padded(text: &[u8], width: usize) -> Vec<u8> {
    [text, &b" ".repeat(width.saturating_sub(text.chars().count()))].concat()
}

/// With `marks_current`, the one that `jump` went to has a `>`.
pub fn ask_which(host: &mut Host, tags: &[Tag], jump: &Jump, marks_current: bool) -> Result<Option<usize>> {
    let (indent, width) = (b" ".repeat(15), (tags[0].name.len() + 2).max(18));
    let here = jump.buffer.name(host).unwrap_or_default();
    let mut rows: Vec<BString> = vec![[b"  # pri kind ", &padded(b"tag", width)[..], b"file"].concat().into()];
    for (index, tag) in tags.iter().enumerate() {
        let is_exact = jump.name.starts_with(b"/") || tag.name == jump.name;
        let marks = [(marks_current && index == jump.index, '>'), (is_exact, 'F'), (tag.is_static(), 'S')];
        let [marker, full, is_static] = marks.map(|(applies, mark)| if applies { mark } else { ' ' });
        let own = if find::full_name(host, &tag.file)? == here { 'C' } else { ' ' };
        let head = format!("{marker}{:2} {full}{is_static}{own} ", index + 1);
        let kind = padded(tag.field("kind").map_or(&[], |kind| kind), 4);
        rows.push([head.as_bytes(), &kind, b" ", &padded(&tag.name, width - 1), b" ", &tag.file].concat().into());
        let others = tag.fields.iter().filter(|(key, _)| key != "kind" && key != "file");
        let others: String = others.map(|(key, value)| format!("{key}:{value} ")).collect();
        rows.extend((!others.is_empty()).then(|| [&indent, others.as_bytes()].concat().into()));
        rows.push([&indent, address::as_text(&tag.address).trim_ascii_start()].concat().into());
    }
    Ok(host.call("inputlist", (rows,))?.size().checked_sub(1).filter(|&index| index < tags.len()))
}

/// For `:ltag`.
pub fn fill_location_list(host: &mut Host, name: &BString, tags: &[Tag]) -> Result<()> {
    let entry = |tag: &Tag| {
        let mut entry = dict! { "filename" => &tag.file, "text" => &tag.name };
        let start: &[u8] = if matches!(tag.address[..], [_, b'^', ..]) { br"^\V" } else { br"\V" };
        let end: &[u8] = if matches!(tag.address[..], [.., b'$', _]) { br"\$" } else { b"" };
        match leading_number(&tag.address) {
            (line, 1..) => entry.set("lnum", line),
            _ => {
                entry.set("pattern", [start, &escape(&address::as_text(&tag.address), b"\\"), end].concat().as_slice())
            }
        }
        entry
    };
    let details = dict! { "title" => format!("ltag {name}"), "items" => tags.iter().map(entry).collect::<Value>() };
    host.call("setloclist", (0, list![], " ", details)).map(drop)
}
