//! Each buffer's syntax: keeping it in step with the text, and drawing it.

use crate::engine::Syntax;
use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;
use tenon_sdk::{Buffer, Decoration, Host, Listener, Namespace, Position, Result, Span};

/// Below tree-sitter's 100 and any other highlight.
const PRIORITY: i64 = 50;

#[derive(Default)]
struct Buffers(HashMap<Buffer, Rc<RefCell<Syntax>>>);

pub fn get(host: &Host, buffer: Buffer) -> Option<Rc<RefCell<Syntax>>> {
    host.state::<Buffers>().borrow().0.get(&buffer).cloned()
}

/// Like [`get`], for parsing: `None` also when there are no items.
pub fn ready(host: &Host, buffer: Buffer) -> Option<Rc<RefCell<Syntax>>> {
    get(host, buffer).filter(|syntax| !syntax.borrow().definitions().items.is_empty())
}

pub fn get_or_attach(host: &mut Host, buffer: Buffer) -> Result<Rc<RefCell<Syntax>>> {
    if let Some(syntax) = get(host, buffer) {
        return Ok(syntax);
    }
    let syntax = Rc::<RefCell<Syntax>>::default();
    host.state::<Buffers>().borrow_mut().0.insert(buffer, syntax.clone());
    syntax.borrow_mut().set_max_column(host.option(buffer, "synmaxcol")?.size());
    let weak = Rc::downgrade(&syntax);
    buffer.on_change(host, move |_, change| {
        weak.upgrade().map(|syntax| syntax.borrow_mut().forget_from(change.first_line)).is_some()
    })?;
    Ok(syntax)
}

pub fn install(host: &mut Host) -> Result<()> {
    host.on(Listener::new(&["BufUnload"]), |host, event| {
        host.state::<Buffers>().borrow_mut().0.remove(&event.buffer);
        Ok(())
    })?;
    Namespace::new(host, "syntax")?.on_draw(host, |host, _, buffer, lines| decorate(host, buffer, lines))
}

fn decorate(host: &mut Host, buffer: Buffer, lines: Range<usize>) -> Result<Vec<Decoration>> {
    let Some(syntax) = ready(host, buffer) else { return Ok(Vec::new()) };
    syntax.borrow_mut().set_max_column(host.option(buffer, "synmaxcol")?.size());
    let mut decorations = Vec::new();
    for line in lines {
        let runs = syntax.borrow_mut().runs(host, buffer, line)?;
        for alike in runs.chunk_by(|one, other| (one.shown, one.conceal) == (other.shown, other.conceal)) {
            let (run, last) = (&alike[0], &alike[alike.len() - 1]);
            let span =
                Span { start: Position::new(line, run.columns.start), end: Position::new(line, last.columns.end) };
            let mut decoration = Decoration::over(span).with("priority", PRIORITY);
            if run.shown != 0 {
                decoration = decoration.with("hl_group", run.shown);
            }
            match run.conceal {
                Some((stand_in, _)) => decorations.push(decoration.with("conceal", String::from_iter(stand_in))),
                None if run.shown != 0 => decorations.push(decoration),
                None => {}
            }
        }
    }
    Ok(decorations)
}
