//! Syntax highlighting with tree-sitter. Parsing runs on another thread; until it ends, the last tree is drawn.

#![forbid(unsafe_code)]

mod document;
mod languages;
mod preview;
mod spans;

use document::{Document, Urgency};
use languages::Language;
use std::collections::HashMap;
use std::ops::Range;
use tenon_sdk::{Buffer, Call, Command, Decoration, Error, Host, LineChange, Listener, Namespace, Result, Span, Value};

tenon_sdk::plugin!(init);

/// Larger buffers are left plain: a tree takes many times the memory of its text.
const MAX_BYTES: usize = 8 << 20;
/// Below what plugins and diagnostics add, as in Neovim.
const PRIORITY: i64 = 100;
/// The buffer variable that says highlighting is on. It also brings it back after a reload.
const SWITCH: &str = "highlight_language";

#[derive(Default)]
struct Documents {
    by_buffer: HashMap<Buffer, Document>,
    last_id: u64,
}

fn init(host: &mut Host) -> Result<()> {
    let names: Vec<_> = ["on", "off"].into_iter().chain(languages::names()).collect();
    let complete = tenon_sdk::Function::new(host, move |_, given| {
        Ok(names.iter().copied().filter(|name| name.starts_with(&*given[0].text())).collect::<Value>())
    });
    let command = Command::new("Highlight", "Highlight this buffer: on, off, or as a language.");
    host.command(command.arguments().complete(complete), highlight)?;
    let doc = "highlight_unspelled({lnum}): the [start, end] byte offsets of the code in a line, whose spelling is not checked.";
    host.function("highlight_unspelled", 1..=1, doc, unspelled)?;
    Namespace::new(host, "tenon.highlight")?
        .on_draw(host, |host, _, buffer, lines| Ok(decorate(host, buffer, lines)))?;
    host.on(Listener::new(&["BufUnload"]), |host, event| {
        host.state::<Documents>().borrow_mut().by_buffer.remove(&event.buffer);
        Ok(())
    })?;
    for buffer in host.call("nvim_list_bufs", ())?.items() {
        let buffer = Buffer(buffer.number()?);
        if let Some(language) = languages::find(&host.variable(buffer, SWITCH)?.text()) {
            start(host, buffer, language)?;
        }
    }
    Ok(())
}

fn highlight(host: &mut Host, call: &Call) -> Result<()> {
    let buffer = host.current_buffer();
    host.state::<Documents>().borrow_mut().by_buffer.remove(&buffer);
    let name = match call.words().first().map(String::as_str) {
        Some("off") => return host.execute(format!("unlet! b:{SWITCH}")),
        Some("on") | None => host.option(buffer, "filetype")?.text().into_owned(),
        Some(name) => name.to_owned(),
    };
    let language = languages::find(&name).ok_or_else(|| Error::new(format!("There is no grammar for '{name}'")))?;
    host.set_variable(buffer, SWITCH, name)?;
    start(host, buffer, language)
}

fn unspelled(host: &mut Host, given: &Value) -> Result<Value> {
    let (buffer, documents) = (host.current_buffer(), host.state::<Documents>());
    let row = given[0].size().saturating_sub(1);
    let code = documents.borrow_mut().by_buffer.get_mut(&buffer).map(|document| document.code_in(row));
    Ok(code.into_iter().flatten().map(|columns| tenon_sdk::list![columns.start, columns.end]).collect())
}

fn read(host: &mut Host, buffer: Buffer, lines: Range<usize>) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    for line in lines {
        text.extend(buffer.line(host, line)?.iter().map(|&byte| if byte == b'\n' { 0 } else { byte }));
        text.push(b'\n');
    }
    Ok(text)
}

fn is_small_enough(host: &mut Host, buffer: Buffer) -> Result<bool> {
    let lines = buffer.line_count(host)?;
    Ok(host.call("nvim_buf_get_offset", (buffer, lines))?.size() <= MAX_BYTES)
}

fn start(host: &mut Host, buffer: Buffer, language: &'static Language) -> Result<()> {
    if !is_small_enough(host, buffer)? {
        return Ok(());
    }
    let (lines, documents) = (buffer.line_count(host)?, host.state::<Documents>());
    let text = read(host, buffer, 1..lines + 1)?;
    let id = {
        let documents = &mut *documents.borrow_mut();
        documents.last_id += 1;
        documents.by_buffer.insert(buffer, Document::new(documents.last_id, language, text));
        documents.last_id
    };
    buffer.on_change(host, move |host, change| follow(host, buffer, id, change).unwrap_or(false))?;
    parse(host, buffer, id)
}

/// `None` once highlighting was turned off or started anew.
fn with_document<T>(host: &Host, buffer: Buffer, id: u64, action: impl FnOnce(&mut Document) -> T) -> Option<T> {
    host.state::<Documents>().borrow_mut().by_buffer.get_mut(&buffer).filter(|document| document.id == id).map(action)
}

/// Says whether to go on listening.
fn follow(host: &mut Host, buffer: Buffer, id: u64, change: LineChange) -> Result<bool> {
    if !is_small_enough(host, buffer)? {
        host.state::<Documents>().borrow_mut().by_buffer.remove(&buffer);
        return Ok(false);
    }
    let end = change.first_line.saturating_add(change.added).min(buffer.line_count(host)? + 1);
    let text = read(host, buffer, change.first_line..end)?;
    let rows = change.first_line - 1..(change.first_line - 1).saturating_add(change.removed);
    match with_document(host, buffer, id, |document| document.replace(rows, &text)) {
        Some(Urgency::Now) => preview(host, buffer, id)?,
        Some(Urgency::AfterDrawing) => host.when_idle(move |host| parse(host, buffer, id)),
        Some(Urgency::AlreadyWaiting) => {}
        None => return Ok(false),
    }
    Ok(true)
}

fn preview(host: &mut Host, buffer: Buffer, id: u64) -> Result<()> {
    let begun = with_document(host, buffer, id, |document| Some((document.preview()?, document.revision)));
    let Some((preview, revision)) = begun.flatten() else { return parse(host, buffer, id) };
    host.spawn(
        move |_| (preview.run(), preview.shown),
        move |host, (found, shown)| {
            with_document(host, buffer, id, |document| {
                found.filter(|_| document.revision == revision).map(|found| document.remember(shown, found))
            });
            host.when_idle(move |host| parse(host, buffer, id));
            Ok(())
        },
    )
}

fn parse(host: &mut Host, buffer: Buffer, id: u64) -> Result<()> {
    let Some(job) = with_document(host, buffer, id, Document::begin_parse).flatten() else { return Ok(()) };
    host.spawn(
        move |_| job.run(),
        move |host, parsed| {
            // Spelling has been marked without knowing what is code.
            if with_document(host, buffer, id, |document| document.has_tree()) == Some(false) {
                host.call("nvim__redraw", (tenon_sdk::dict! { "valid" => false },))?;
            }
            with_document(host, buffer, id, |document| document.end_parse(parsed));
            parse(host, buffer, id)
        },
    )
}

fn decorate(host: &Host, buffer: Buffer, lines: Range<usize>) -> Vec<Decoration> {
    let documents = host.state::<Documents>();
    let mut documents = documents.borrow_mut();
    let spans = documents.by_buffer.get_mut(&buffer).map(|document| document.spans(lines.start - 1..lines.end - 1));
    let mut looks: Vec<(&str, Decoration)> = Vec::new();
    let decorate = |(span, group): (Span, &'static str)| {
        if let Some((_, look)) = looks.iter().find(|(known, _)| *known == group) {
            return look.again(span);
        }
        let look = Decoration::highlight(span, group).with("priority", PRIORITY);
        looks.push((group, look.clone()));
        look
    };
    spans.into_iter().flatten().map(decorate).collect()
}
