//! The window that shows a list.

use crate::list::{self, Buffers, Entry, List, Stack, stack_for};
use tenon_sdk::{
    Buffer, ByteSlice, Function, Host, Invocation, Namespace, Position, Result, Scope, Value, Window, dict, list,
};

const HEIGHT: usize = 10;

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_commands("copen lopen", open)?;
    host.implement_commands("cclose lclose", close)?;
    host.implement_commands("cwindow lwindow", open_if_useful)?;
    host.implement_commands("cbottom lbottom", |host, call| {
        let stack = stack_for(host, call)?;
        window_of(host, &stack)?.map_or(Ok(()), |window| move_cursor(host, window, usize::MAX))
    })
}

/// The one in this tab page.
pub fn window_of(host: &mut Host, stack: &Stack) -> Result<Option<Window>> {
    let Some(buffer) = stack.borrow().buffer else { return Ok(None) };
    Ok(Some(host.call("bufwinid", (buffer,))?.number()?).filter(|&id| id > 0).map(Window))
}

/// The buffer of the stack's window, unless that was wiped out.
pub fn existing_buffer(host: &mut Host, stack: &Stack) -> Result<Option<Buffer>> {
    let Some(buffer) = stack.borrow().buffer else { return Ok(None) };
    Ok(buffer.exists(host)?.then_some(buffer))
}

fn open(host: &mut Host, call: &Invocation) -> Result<()> {
    let (stack, vertical) = (stack_for(host, call)?, call.has_modifier("vertical"));
    if let Some(window) = window_of(host, &stack)?.filter(|_| !call.has_modifier("tab")) {
        host.call("win_gotoid", (window,))?;
        let resize = |size| format!("{}resize {size}", if vertical { "vertical " } else { "" });
        // The height of a window that has the whole column would go to the command line.
        let is_alone = !vertical && host.call("winnr", ("j",))? == host.call("winnr", ("k",))?;
        return call.count.filter(|_| !is_alone).map_or(Ok(()), |size| host.execute(resize(size)));
    }
    let is_local = stack.borrow().is_local;
    let mut split = dict! { "size" => call.count.or((!vertical).then_some(HEIGHT)) };
    if !["tab", "aboveleft", "belowright", "topleft", "botright", "vertical"].iter().any(|word| call.has_modifier(word))
    {
        let last = crate::placement::split_windows(host)?.last().copied().filter(|_| !is_local);
        split.set("window", last.unwrap_or(host.current_window()));
    }
    let window = Window(host.call("window_split", (split,))?.number()?);
    let buffer = match existing_buffer(host, &stack)? {
        Some(buffer) => buffer,
        None => Buffer(host.call("nvim_create_buf", (true, false))?.number()?),
    };
    stack.borrow_mut().buffer = Some(buffer);
    list::forget_location(host, window);
    list::share_with_window(host, &stack);
    host.execute(format!("silent noautocmd keepjumps hide buffer {}", buffer.0))?;
    stack.borrow_mut().window = Some(window);
    host.execute("noautocmd setlocal buftype=quickfix bufhidden=hide buflisted noswapfile nomodifiable")?;
    host.execute("noautocmd setlocal nodiff noscrollbind nocursorbind winfixheight foldmethod=manual")?;
    if is_local {
        host.set_variable(buffer, "quickfix_is_local", true)?;
    }
    refresh(host, &stack)?;
    host.fire("BufEnter", "")
}

fn close(host: &mut Host, call: &Invocation) -> Result<()> {
    let Ok(stack) = stack_for(host, call) else { return Ok(()) };
    let Some(window) = window_of(host, &stack)? else { return Ok(()) };
    let number = host.call("win_id2win", (window,))?.number()?;
    host.execute(format!("{number}close"))
}

fn open_if_useful(host: &mut Host, call: &Invocation) -> Result<()> {
    let stack = stack_for(host, call)?;
    let useful = stack.borrow().list().is_some_and(|list| list.entries.iter().any(|entry| entry.valid));
    match window_of(host, &stack)? {
        Some(_) if !useful => close(host, call),
        None if useful => open(host, call),
        _ => Ok(()),
    }
}

fn move_cursor(host: &mut Host, window: Window, line: usize) -> Result<()> {
    let last = window.buffer(host)?.line_count(host)?;
    window.set_cursor(host, Position::new(line.min(last), 0))
}

fn push_usual_line(text: &mut Vec<u8>, file: &[u8], entry: &Entry) {
    let message =
        if file.is_empty() && entry.line == 0 { entry.text.replace("\n", " ").into() } else { entry.flat_text() };
    [file, b"|", entry.place_text().as_bytes(), b"| ", &message].iter().for_each(|part| text.extend_from_slice(part));
}

/// What the list's own function, or else 'quickfixtextfunc', wants for each entry.
fn custom_lines(host: &mut Host, stack: &Stack, list: &List, skipped: usize) -> Result<Value> {
    if list.entries.is_empty() || list.text_function.is_none() && !host.option_value("quickfixtextfunc")?.is_truthy() {
        return Ok(Value::Null);
    }
    let (window, is_local) = (window_of(host, stack)?, stack.borrow().is_local);
    let request = dict! {
        "quickfix" => i64::from(!is_local), "winid" => window.filter(|_| is_local).unwrap_or(Window(0)), "id" => list.id,
        "start_idx" => skipped + 1, "end_idx" => list.entries.len(),
    };
    match &list.text_function {
        Some(function) => function.call(host, (request,)),
        None => host.call("call_option", ("quickfixtextfunc", list![request])),
    }
}

/// Fills the list's buffer anew, if it has one.
pub fn refresh(host: &mut Host, stack: &Stack) -> Result<()> {
    refresh_after(host, stack, false)
}

/// When entries were only `added`, the cursor and the other lines stay, since the user may be reading while a job adds more.
pub fn refresh_after(host: &mut Host, stack: &Stack, added: bool) -> Result<()> {
    let Some(buffer) = stack.borrow().buffer else { return Ok(()) };
    if !buffer.is_loaded(host)? {
        return Ok(());
    }
    let list = stack.borrow().list().cloned().unwrap_or_default();
    let is_intact = added && stack.borrow().shown == Some((list.id, buffer.changed_tick(host)?));
    let kept = Some(buffer.line_count(host)?).filter(|&count| is_intact && count < list.entries.len()).unwrap_or(0);
    let custom = custom_lines(host, stack, &list, kept)?;
    let (mut text, mut buffers) = (Vec::new(), Buffers::default());
    for (index, entry) in list.entries[kept..].iter().enumerate() {
        match custom[index].to_text()? {
            line if line.is_empty() => push_usual_line(&mut text, buffers.file_text(host, entry)?, entry),
            line => text.extend(line.replace("\n", "\0")),
        }
        text.push(b'\n');
    }
    // The function may have wiped it out.
    if !custom.is_null() && !buffer.exists(host)? {
        return Ok(());
    }
    let is_marked = kept > 0
        && stack.borrow().marked.as_ref().is_some_and(|(index, title)| (*index, title) == (list.index, &list.title));
    let window = if is_marked { None } else { window_of(host, stack)? };
    let cursor = window.map(|window| window.cursor(host)).transpose()?;
    host.call("buffer_fill", (buffer, Value::String(text.into()), kept > 0))?;
    let tick = buffer.changed_tick(host)?;
    stack.borrow_mut().shown = (!list.entries.is_empty()).then_some((list.id, tick));
    if is_marked {
        return Ok(());
    }
    show_current(host, stack)?;
    for id in host.call("win_findbuf", (buffer,))?.items() {
        host.set_variable(Scope::Window(Window(id.number()?)), "quickfix_title", &list.title)?;
    }
    let Some((window, cursor)) = window.zip(cursor) else { return Ok(()) };
    if added {
        move_cursor(host, window, cursor.line)?;
    }
    if kept > 0 {
        return Ok(());
    }
    let announce = Function::new(host, |host, _| {
        host.execute("setlocal filetype=qf")?;
        ["BufReadPost", "BufWinEnter"].into_iter().try_for_each(|event| host.fire(event, "quickfix"))
    });
    host.call("window_call", (window, announce)).map(drop)
}

/// Marks the current entry, and says whether a window shows it.
pub fn show_current(host: &mut Host, stack: &Stack) -> Result<bool> {
    let Some(window) = window_of(host, stack)? else { return Ok(false) };
    let buffer = window.buffer(host)?;
    let marked = stack.borrow().list().map(|list| (list.index, list.title.clone()));
    let index = marked.as_ref().map_or(0, |(index, _)| *index).min(buffer.line_count(host)? - 1);
    stack.borrow_mut().marked = marked;
    move_cursor(host, window, index + 1)?;
    let namespace = Namespace::new(host, "tenon.quickfix")?;
    let mark = dict! { "id" => 1, "line_hl_group" => "QuickFixLine" };
    host.call("nvim_buf_set_extmark", (buffer, namespace, index, 0, mark)).map(|_| true)
}
