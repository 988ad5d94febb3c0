//! Showing the tags of one name: to choose from, or as a location list.

use super::find::Tag;
use tenon_editor::files::path;
use tenon_editor::value::parse_number;
use tenon_editor::{Editor, Result, Str, Value, dict};

/// The line that a search address looks for, as plain text; or the line number.
fn address_text(tag: &Tag) -> Str {
    let [delimiter @ (b'/' | b'?'), rest @ ..] = tag.address.as_bytes() else { return tag.address.clone() };
    let source = &rest[..tenon_pattern::skip_pattern(rest, *delimiter, false)];
    let source = source.strip_prefix(b"^").unwrap_or(source);
    path::unescape(source.strip_suffix(b"$").unwrap_or(source)).into()
}

/// `current` is marked with `>`.
pub fn ask_which(ed: &mut Editor, tags: &[Tag], current: Option<usize>) -> Result<Option<usize>> {
    const INDENT: usize = 15;
    let width = tags.iter().map(|tag| tag.name.len() + 2).max().unwrap_or(0).max(18);
    let mut rows = vec![format!("  # pri kind {:width$}file", "tag")];
    for (index, tag) in tags.iter().enumerate() {
        let is_here = path::full_name(&tag.file) == ed.buf().full_name();
        let priority =
            format!("F{}{}", if tag.field("file").is_some() { 'S' } else { ' ' }, if is_here { 'C' } else { ' ' });
        let (marker, kind) =
            (if current == Some(index) { '>' } else { ' ' }, tag.field("kind").cloned().unwrap_or_default());
        rows.push(format!(
            "{marker}{:2} {priority} {:4} {:width$}{}",
            index + 1,
            kind.to_string(),
            tag.name.to_string(),
            tag.file
        ));
        let others = tag.fields.iter().filter(|(key, _)| *key != "kind" && *key != "file");
        let others: Vec<String> = others.map(|(key, value)| format!("{key}:{value}")).collect();
        rows.extend((!others.is_empty()).then(|| format!("{:INDENT$}{}", "", others.join(" "))));
        rows.push(format!("{:INDENT$}{}", "", address_text(tag).lossy().trim_start()));
    }
    let chosen = ed.call("inputlist", &[Value::list(rows)])?.to_number()?;
    Ok(usize::try_from(chosen - 1).ok().filter(|&index| index < tags.len()))
}

/// For `:ltag`.
pub fn fill_location_list(ed: &mut Editor, name: &Str, tags: &[Tag]) -> Result<()> {
    let entry = |tag: &Tag| {
        let entry = dict! { "filename" => &tag.file, "text" => &tag.name };
        let end: &[u8] = if matches!(tag.address[..], [.., b'$', _]) { b"\\$" } else { b"" };
        match parse_number(&tag.address) {
            (line, 1..) => entry.insert("lnum", line),
            _ => entry.insert("pattern", Str::concat(&[b"^\\V", &path::escape(&address_text(tag), b"\\"), end])),
        };
        entry
    };
    let details = dict! { "title" => format!("ltag {name}"), "items" => Value::list(tags.iter().map(entry)) };
    ed.call("setloclist", &[0.into(), tenon_editor::list![], " ".into(), details.into()]).map(drop)
}
