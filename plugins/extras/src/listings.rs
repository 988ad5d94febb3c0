//! `:marks`, `:jumps`, `:changes`, `:registers` and `:undolist`.

use tenon_sdk::{BString, Buffer, ByteSlice, Host, Invocation, Result, Ruler, Value, bail};

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_commands("marks", marks)?;
    host.implement_commands("jumps", |host, _| places(host, " jump line  col file/text", "getjumplist", 2))?;
    host.implement_commands("changes", |host, _| places(host, "change line  col text", "getchangelist", 3))?;
    host.implement_commands("registers display", registers)?;
    host.implement_commands("undolist", |host, _| undo_leaves(host))
}

/// `head`, and as much of `text` as then fits the screen.
fn show_row(host: &mut Host, head: &str, text: &[u8]) -> Result<()> {
    let room = host.option_value("columns")?.size().saturating_sub(head.len() + 1);
    let start = &text[..text.char_indices().nth(room * 4).map_or(text.len(), |(at, ..)| at)];
    let (shown, mut ruler) = (host.call("strtrans", (start,))?.to_text()?, Ruler::every(1));
    let (mut width, mut len) = (0, 0);
    for (start, end, _) in shown.char_indices() {
        width = ruler.advance(host, width, &shown[start..end])?;
        len = if width <= room { end } else { break };
    }
    host.echo_line(&[(head.as_bytes(), ""), (&shown[..len], "Directory")])
}

fn title(host: &mut Host, text: &str) -> Result<()> {
    host.echo_line(&[(text.as_bytes(), "Title")])
}

/// The text of the line when it is in this buffer, and otherwise the name of its file. Buffer 0 is this one.
fn describe(host: &mut Host, buffer: &Value, line: usize) -> Result<BString> {
    let here = host.current_buffer();
    if buffer.is_truthy() && Buffer(buffer.number()?) != here {
        return Buffer(buffer.number()?).short_name(host);
    }
    Ok(here.line(host, line).map_or("-invalid-".into(), |text| text[crate::indent_len(text)..].into()))
}

fn marks(host: &mut Host, call: &Invocation) -> Result<()> {
    let names = ['\''].into_iter().chain('a'..='z').chain('A'..='Z').chain('0'..='9').chain("\"[]^.<>".chars());
    let mut rows = Vec::new();
    for name in names.filter(|&name| call.arguments.is_empty() || call.arguments.contains(&(name as u8))) {
        let place = host.call("getpos", (format!("'{name}"),))?;
        let line = place[1].size().max(usize::from("'\"".contains(name)));
        let column = place[2].size().saturating_sub(usize::from(place[2].size() < i32::MAX as usize));
        if line > 0 {
            rows.push((format!(" {name} {line:6} {column:4} "), describe(host, &place[0], line)?));
        }
    }
    if rows.is_empty() {
        bail!("E283: No marks matching \"{}\"", call.arguments);
    }
    title(host, "mark line  col file/text")?;
    rows.iter().try_for_each(|(head, text)| if host.passes_filter(text)? { show_row(host, head, text) } else { Ok(()) })
}

/// Each entry that `function` gives, with its distance from the current one in a column of `width`.
fn places(host: &mut Host, heading: &str, function: &str, width: usize) -> Result<()> {
    let listed = host.call(function, ())?;
    let (places, current) = (listed[0].items(), listed[1].size());
    title(host, heading)?;
    for (index, place) in places.iter().enumerate() {
        let (line, column) = (place["lnum"].size(), place["col"].size());
        let (marker, text) = (if index == current { '>' } else { ' ' }, describe(host, &place["bufnr"], line)?);
        if host.passes_filter(&text)? {
            show_row(host, &format!("{marker} {:width$} {line:5} {column:4} ", index.abs_diff(current)), &text)?;
        }
    }
    if current >= places.len() { host.echo_line(&[(b">", "")]) } else { Ok(()) }
}

fn registers(host: &mut Host, call: &Invocation) -> Result<()> {
    title(host, "Type Name Content")?;
    let names = ['"'].into_iter().chain('0'..='9').chain('a'..='z').chain("-*+.:%#/=".chars());
    for name in names.filter(|&name| call.arguments.is_empty() || call.arguments.contains(&(name as u8))) {
        // One call, since a clipboard is asked each time.
        let register = host.call("getreginfo", (name.to_string(),))?;
        let lines: Vec<_> = register["regcontents"].items().iter().map(|line| line.bytes().as_bytes()).collect();
        let mut text = lines.join(&b'\n');
        text.extend((register["regtype"].bytes() == "V").then_some(b'\n'));
        if !text.is_empty() && host.passes_filter(&text)? {
            let kind = match register["regtype"].bytes().first() {
                Some(b'V') => 'l',
                Some(0x16) => 'b',
                _ => 'c',
            };
            show_row(host, &format!("  {kind}  \"{name}   "), &text.replace("\n", "^J"))?;
        }
    }
    Ok(())
}

/// The last step of each branch, with the number of changes that lead to it.
fn leaves<'a>(branch: &'a [Value], above: usize, found: &mut Vec<(&'a Value, usize)>) {
    branch.iter().zip(above..).for_each(|(step, above)| leaves(step["alt"].items(), above, found));
    found.extend(branch.last().map(|step| (step, above + branch.len())));
}

fn undo_leaves(host: &mut Host) -> Result<()> {
    const RECENT_SECONDS: usize = 100;
    let (tree, mut found) = (host.call("undotree", ())?, Vec::new());
    leaves(tree["entries"].items(), 0, &mut found);
    found.sort_by_key(|(step, _)| step["seq"].size());
    if found.is_empty() {
        return host.message("Nothing to undo");
    }
    title(host, "number changes  when               saved")?;
    for (step, changes) in found {
        let when = match host.call("localtime", ())?.size().saturating_sub(step["time"].size()) {
            1 => "1 second ago".into(),
            seconds @ ..RECENT_SECONDS => format!("{seconds} seconds ago"),
            _ => host.call("strftime", ("%H:%M:%S", &step["time"]))?.text().into_owned(),
        };
        let row = format!("{:6} {changes:7}  {when}", step["seq"].size());
        let row = step.get("save").map_or(row.clone(), |write| format!("{row:33}  {:3}", write.size()));
        host.echo_line(&[(row.as_bytes(), "")])?;
    }
    Ok(())
}
