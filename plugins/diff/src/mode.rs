//! Entering and leaving diff mode, and moving in it.

use crate::options::Options;
use crate::session::MAX_BUFFERS;
use crate::{display, external, session};
use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use tenon_sdk::{ByteSlice, Call, Command, Host, Listener, Position, Result, Scope, Value, Window, bail};

/// What each window's options were before diff mode.
#[derive(Default)]
struct Saved(HashMap<Window, Vec<(&'static str, Value)>>);

pub fn define_commands(host: &mut Host) -> Result<()> {
    host.command(Command::new("difft[his]", "Make this window part of the diff."), |host, _| enter(host))?;
    host.command(Command::new("diffo[ff]", "End diff mode in this window; with ! in all.").bang(), |host, call| {
        leave(host, call.bang)
    })?;
    host.command(
        Command::new("diffs[plit]", "Compare with a file, in a new window.").arguments().complete("file"),
        split,
    )?;
    host.command(
        Command::new("diffp[atch]", "Compare with this text as a patch changes it.").arguments().complete("file"),
        patch,
    )?;
    host.command(
        Command::new("dif[fupdate]", "Compare again; with ! first look for changed files.").bang(),
        |host, call| {
            if call.bang {
                host.execute("checktime")?;
            }
            session::refresh(host, true).and_then(|_| display::update(host))
        },
    )?;
    host.command(Command::new("diffnext", "Go to the next change, as ]c does.").count(), |host, call| {
        jump(host, call, true)
    })?;
    host.command(Command::new("diffprevious", "Go to the previous change, as [c does.").count(), |host, call| {
        jump(host, call, false)
    })?;
    host.on(Listener::new(&["WinClosed"]), |host, event| close_off(host, Window(event.matched.to_string().parse()?)))
        .map(drop)
}

fn options(host: &mut Host) -> Result<Options> {
    Ok(Options::parse(&host.option(Scope::Global, "diffopt")?.text()))
}

fn enter(host: &mut Host) -> Result<()> {
    let (window, options) = (host.current_window(), options(host)?);
    let buffer = host.current_buffer();
    if session::current(host)?.buffers().filter(|&own| own != buffer).count() >= MAX_BUFFERS {
        bail!("E96: Cannot diff more than {MAX_BUFFERS} buffers");
    }
    let mut wanted: Vec<(_, Value)> = vec![
        ("scrollbind", true.into()),
        ("cursorbind", true.into()),
        ("foldmethod", "diff".into()),
        ("foldcolumn", options.fold_column().into()),
        ("foldenable", true.into()),
        ("foldlevel", 0.into()),
    ];
    wanted.extend((!options.has("followwrap")).then_some(("wrap", false.into())));
    if !host.option(window, "diff")?.is_truthy() {
        let saved = wanted.iter().map(|(name, _)| Ok((*name, host.option(window, name)?))).collect::<Result<_>>()?;
        host.state::<Saved>().borrow_mut().0.insert(window, saved);
    }
    host.set_option(window, "diff", true)?;
    wanted.into_iter().try_for_each(|(name, value)| host.set_option(window, name, value))?;
    host.execute("set scrollopt+=hor")?;
    display::update(host)
}

fn leave_window(host: &mut Host, window: Window) -> Result<()> {
    let saved = host.state::<Saved>().borrow().0.get(&window).cloned();
    let plain = || {
        vec![
            ("scrollbind", false.into()),
            ("cursorbind", false.into()),
            ("foldmethod", "manual".into()),
            ("foldcolumn", 0.into()),
        ]
    };
    host.set_option(window, "diff", false)?;
    // Otherwise the diff's folds would stay, as manual ones.
    host.set_option(window, "foldmethod", "diff")?;
    saved.unwrap_or_else(plain).into_iter().try_for_each(|(name, value)| host.set_option(window, name, value))
}

fn leave(host: &mut Host, everywhere: bool) -> Result<()> {
    let (current, windows) = (host.current_window(), session::current(host)?.windows.clone());
    for (window, _) in windows.iter().filter(|(window, _)| everywhere || *window == current) {
        leave_window(host, *window)?;
    }
    if everywhere {
        session::forget(host)?;
    }
    if session::current(host)?.windows.is_empty() {
        host.execute("set scrollopt-=hor")?;
    }
    display::update(host)
}

/// `closeoff`: the last window but one takes diff mode with it.
fn close_off(host: &mut Host, closing: Window) -> Result<()> {
    let session = session::current(host)?;
    host.state::<Saved>().borrow_mut().0.remove(&closing);
    match session.windows[..] {
        [(one, _), (other, _)] if session.options.has("closeoff") && [one, other].contains(&closing) => {
            leave(host, true)
        }
        _ => Ok(()),
    }
}

fn open_beside(host: &mut Host, call: &Call, command: &str, file: &Path) -> Result<()> {
    let first = host.current_window();
    let vertical = if options(host)?.has("vertical") { "vertical" } else { "" };
    host.execute_on(format!("{} {vertical} {command}", call.modifiers), &[file])?;
    let second = host.current_window();
    // The new window has copied the options of the first, and is to get those back too.
    let saved = host.state::<Saved>().borrow().0.get(&first).cloned();
    host.state::<Saved>().borrow_mut().0.extend(saved.map(|saved| (second, saved)));
    first.execute(host, "diffthis")?;
    enter(host)
}

fn only_file(host: &mut Host, call: &Call) -> Result<PathBuf> {
    // As for :edit, a blank is part of the name.
    let names = call.files(host)?.into_iter().map(PathBuf::into_os_string);
    match names.collect::<Vec<_>>().join(OsStr::new(" ")) {
        name if name.is_empty() => bail!("E471: Argument required"),
        name => Ok(name.into()),
    }
}

fn split(host: &mut Host, call: &Call) -> Result<()> {
    let file = only_file(host, call)?;
    open_beside(host, call, "split", &file)
}

fn patch(host: &mut Host, call: &Call) -> Result<()> {
    let (buffer, patch) = (host.current_buffer(), only_file(host, call)?);
    let (lines, mut name) = (buffer.all_lines(host)?, host.call("bufname", ())?.bytes().to_owned());
    let lines = external::patched(host, &lines, &patch.to_string_lossy())?;
    name.extend(b".new");
    open_beside(host, call, "new", name.to_path()?)?;
    host.current_buffer().set_all_lines(host, &lines)
}

fn jump(host: &mut Host, call: &Call, forward: bool) -> Result<()> {
    let (session, cursor) = (session::current(host)?, Window::CURRENT.cursor(host)?.line);
    let Some(side) = session.side_of(host.current_window()) else { bail!("E99: Current buffer is not in diff mode") };
    let mut starts: Vec<_> =
        session.blocks.iter().map(|block| (block.0[side].start + 1).min(session.texts[side].len())).collect();
    starts.dedup();
    starts.retain(|&start| if forward { start > cursor } else { start < cursor });
    if !forward {
        starts.reverse();
    }
    let Some(&line) = starts.iter().take(call.count.unwrap_or(1)).next_back() else { bail!("E553: No more items") };
    host.execute("normal! m'")?;
    Window::CURRENT.set_cursor(host, Position::new(line, 0))
}
