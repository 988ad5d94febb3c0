//! The syntax of each buffer, and of each window that has its own: keeping it in step with the text, and drawing it.

use crate::engine::Syntax;
use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::rc::Rc;
use tenon_sdk::{Buffer, Decoration, Host, Listener, Namespace, Position, Result, Span, Window};

/// Below tree-sitter's 100 and any other highlight.
const PRIORITY: i64 = 50;

type Shared = Rc<RefCell<Syntax>>;

/// By buffer, and after `:ownsyntax` by window too.
#[derive(Default)]
struct Buffers(HashMap<(Buffer, Option<Window>), Shared>);

/// The buffer's own, whatever its windows have.
pub fn get(host: &Host, buffer: Buffer) -> Option<Shared> {
    host.state::<Buffers>().borrow().0.get(&(buffer, None)).cloned()
}

fn in_window(host: &Host, window: Window, buffer: Buffer) -> Option<Shared> {
    let own = host.state::<Buffers>().borrow().0.get(&(buffer, Some(window))).cloned();
    own.or_else(|| get(host, buffer))
}

pub fn has_items(syntax: &Shared) -> bool {
    !syntax.borrow().definitions().items.is_empty()
}

/// That of the current window; `None` when it has no items.
pub fn current(host: &mut Host) -> Option<Shared> {
    let (window, buffer) = (host.current_window(), host.current_buffer());
    in_window(host, window, buffer).filter(has_items)
}

pub fn current_or_new(host: &mut Host) -> Result<Shared> {
    let (window, buffer) = (host.current_window(), host.current_buffer());
    in_window(host, window, buffer).map_or_else(|| attach(host, buffer, None), Ok)
}

pub fn has_own(host: &mut Host) -> bool {
    let key = (host.current_buffer(), Some(host.current_window()));
    host.state::<Buffers>().borrow().0.contains_key(&key)
}

/// Drops what windows have of their own, where `is_over` says so.
pub fn drop_own(host: &mut Host, is_over: impl Fn(Buffer, Window) -> bool) {
    let state = host.state::<Buffers>();
    let over: Vec<_> = state
        .borrow_mut()
        .0
        .extract_if(|(buffer, window), _| window.is_some_and(|window| is_over(*buffer, window)))
        .collect();
    for window in over.into_iter().filter_map(|((_, window), _)| window) {
        // It may not be set, and the window may be gone.
        let _ = host.remove_variable(window, "current_syntax");
    }
}

pub fn attach(host: &mut Host, buffer: Buffer, window: Option<Window>) -> Result<Shared> {
    let syntax = Shared::default();
    host.state::<Buffers>().borrow_mut().0.insert((buffer, window), syntax.clone());
    syntax.borrow_mut().set_max_column(host.option(buffer, "synmaxcol")?.size());
    let weak = Rc::downgrade(&syntax);
    buffer.on_change(host, move |_, change| {
        weak.upgrade().map(|syntax| syntax.borrow_mut().forget_from(change.first_line)).is_some()
    })?;
    Ok(syntax)
}

pub fn install(host: &mut Host) -> Result<()> {
    host.on(Listener::new(&["BufUnload"]), |host, event| {
        drop_own(host, |buffer, _| buffer == event.buffer);
        host.state::<Buffers>().borrow_mut().0.remove(&(event.buffer, None));
        Ok(())
    })?;
    host.on(Listener::new(&["BufWinEnter"]), |host, event| {
        let current = host.current_window();
        drop_own(host, |buffer, window| window == current && buffer != event.buffer);
        Ok(())
    })?;
    host.on(Listener::new(&["PluginLoaded", "PluginUnloaded"]), |host, _| drop_outdated_items(host))?;
    host.on_option("iskeyword", |host, _| {
        host.state::<Buffers>().borrow().0.values().for_each(|syntax| syntax.borrow_mut().forget_words());
        Ok(())
    })?;
    Namespace::new(host, "syntax")?.on_draw(host, decorate)
}

/// Items go with the generation of the plugin that defined them.
fn drop_outdated_items(host: &mut Host) -> Result<()> {
    let all: Vec<Shared> = host.state::<Buffers>().borrow().0.values().cloned().collect();
    for syntax in all {
        let authors: BTreeSet<_> = syntax.borrow().definitions().items.iter().map(|item| item.author).collect();
        for author in authors {
            if !host.call("plugin_is_current", (author,))?.is_truthy() {
                syntax.borrow_mut().definitions_mut().remove_items(|item| item.author == author);
            }
        }
    }
    Ok(())
}

fn decorate(host: &mut Host, window: Window, buffer: Buffer, lines: Range<usize>) -> Result<Vec<Decoration>> {
    let Some(syntax) = in_window(host, window, buffer).filter(has_items) else { return Ok(Vec::new()) };
    syntax.borrow_mut().set_max_column(host.option(buffer, "synmaxcol")?.size());
    let (mut decorations, mut looks) = (Vec::new(), Vec::<(_, Decoration)>::new());
    for line in lines {
        let runs = syntax.borrow_mut().runs(host, buffer, line)?;
        for alike in runs.chunk_by(|one, other| (one.shown, one.conceal) == (other.shown, other.conceal)) {
            let (run, last) = (&alike[0], &alike[alike.len() - 1]);
            let span =
                Span { start: Position::new(line, run.columns.start), end: Position::new(line, last.columns.end) };
            let key = (run.shown, run.conceal.map(|(stand_in, _)| stand_in));
            if key == (0, None) {
                continue;
            }
            let known = looks.iter().position(|(own, _)| *own == key).unwrap_or_else(|| {
                let mut look = Decoration::over(span).with("priority", PRIORITY);
                if run.shown != 0 {
                    look = look.with("hl_group", run.shown);
                }
                if let Some((stand_in, _)) = run.conceal {
                    look = look.with("conceal", String::from_iter(stand_in));
                }
                looks.push((key, look));
                looks.len() - 1
            });
            decorations.push(looks[known].1.again(span));
        }
    }
    Ok(decorations)
}
