//! The rows through which a plugin makes a buffer show a terminal.

use crate::nvim::args::buffer_handle;
use std::time::{Duration, Instant};
use tenon_editor::autocmd::{Event, Occasion};
use tenon_editor::buffers::{Cause, Changed};
use tenon_editor::extmarks::Redraw;
use tenon_editor::files::Moment;
use tenon_editor::highlight::{Attributes, Color, Style};
use tenon_editor::owner::{Home, Slot};
use tenon_editor::terminal::{Rewrite, Terminal};
use tenon_editor::{
    Args, BufferId, Builtin, Dict, Editor, Func, Pos, Result, Str, Value, bail, dict, error, keys, opt,
};
use tenon_events::{process, timer};
use tenon_rpc::channel::{self, Channel, Viewer};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(3..=3, attach, "terminal_attach({buf}, {channel}, {callbacks}): has a buffer show a channel; 0 makes one.").types("(any, any, dict): number")
        .restricted(),
    Builtin::new(2..=2, update, "terminal_update({buf}, {changes}): changes a terminal's text, cursor or state.").types("(any, dict): any"),
    Builtin::new(1..=1, info, "terminal_info({buf}): whether a terminal is `suspended`, as in Terminal-Normal mode.").types("(any): any"),
    Builtin::new(2..=2, type_keys, "terminal_type({buf}, {keys}): gives keys to a terminal, with no mappings.").types("(any, string): any")
        .restricted(),
    Builtin::new(2..=3, fire, "terminal_fire({buf}, {event} [, {data}]): sends an event of a terminal, or its `bell`.").types("(any, string, dict): any"),
    Builtin::new(5..=5, start_job, "terminal_start_job({buf}, {command}, {options}, {rows}, {columns}): `job_start()` for a terminal; gives a channel.").types("(any, string|list, dict, number, number): any")
        .restricted(),
    Builtin::new(1..=1, job, "term_getjob({buf}): the job of a terminal.").types("(string|number): job"),
    Builtin::new(1..=1, paste, "nvim__paste_in_terminal({text}): pastes in the current terminal.").types("(string): any").restricted(),
];

/// The least time from one showing of output to the next.
const FRAME: Duration = Duration::from_millis(16);
/// How long a job that was sent a signal is waited for.
const PATIENCE: Duration = Duration::from_secs(1);

/// Buffer state: the host's side of a terminal.
#[derive(Default)]
struct Link {
    channel: i64,
    on_refresh: Option<Func>,
    on_resize: Option<Func>,
    on_close: Option<Func>,
    size: Option<(usize, usize)>,
    is_refresh_due: bool,
    next_frame: Option<Instant>,
}

/// Buffer state: the value that `term_getjob()` gives.
#[derive(Default)]
struct VimJob(Value);

#[derive(Default)]
struct IsHooked(bool);

/// Ends the terminal when the plugin that emulates it is unloaded.
#[derive(Clone, PartialEq, Eq, Hash)]
struct TerminalSlot(BufferId);

impl Slot for TerminalSlot {
    type State = bool;

    fn read(&self, ed: &Editor) -> bool {
        ed.buffer(self.0).is_ok_and(|buffer| buffer.terminal().is_some())
    }

    fn write(&self, ed: &mut Editor, is_attached: bool) {
        if !is_attached && let Err(error) = detach(ed, self.0) {
            ed.show_error(&error);
        }
    }

    fn describe(&self) -> String {
        format!("terminal in buffer {}", self.0)
    }

    fn home(&self) -> Home {
        Home::Buffer(self.0)
    }
}

fn link(ed: &mut Editor, id: BufferId) -> Option<&mut Link> {
    ed.buffer_mut(id).ok().filter(|buffer| buffer.terminal().is_some()).map(|buffer| buffer.state())
}

fn terminal(ed: &mut Editor, id: BufferId) -> Result<&mut Terminal> {
    ed.buffer_mut(id)?.terminal_mut().ok_or_else(|| error!("E955: Not a terminal buffer"))
}

fn attach(ed: &mut Editor, args: Args) -> Result<Value> {
    let (id, options) = (buffer_handle(ed, &args[0])?, args.dict(2)?);
    detach(ed, id)?;
    let channel = match args.number(1)? {
        0 => ed.as_user(|ed| Channel::new(ed, "internal", false)),
        number => channel::existing(ed, number)?,
    };
    if args.number(1)? == 0 {
        channel.details.insert("internal", true);
    }
    channel.details.insert("mode", "terminal");
    channel.details.insert("buffer", id);
    let callback = |key| if let Some(Value::Func(func)) = options.get(key) { Some(func) } else { None };
    let then_refresh = |func: Option<Func>, refresh: fn(&mut Editor, BufferId) -> Result<()>| {
        Some(Func::from_closure("terminal", move |ed, args| {
            func.as_ref().map_or(Ok(Value::Null), |func| func.call(ed, args))?;
            refresh(ed, id).map(|()| Value::Null)
        }))
    };
    channel.viewer.replace(Viewer {
        on_data: then_refresh(callback("on_output"), refresh_soon),
        on_end: then_refresh(callback("on_end"), refresh),
    });
    let (number, buffer) = (channel.id, ed.buffer_mut(id)?);
    (buffer.loaded, buffer.saved_state) = (true, None);
    let terminal = buffer.state::<Terminal>();
    (terminal.is_automatic, terminal.is_running) = (options.flag("automatic"), true);
    terminal.has_process = channel.control.get().is_some();
    // Keys that come before the next redraw must find the job at the window's new size.
    let after_fitting = |func: Func| {
        Func::from_closure("terminal", move |ed, args| {
            if room(ed, id).zip(link(ed, id)).is_some_and(|(size, link)| link.size != Some(size)) {
                fit(ed, id)?;
            }
            func.call(ed, args)
        })
    };
    (terminal.on_key, terminal.on_paste) = (callback("on_key").map(after_fitting), callback("on_paste"));
    terminal.refresh = then_refresh(None, refresh);
    terminal.stop = Some(Func::from_closure("terminal", move |ed, args| stop(ed, number, &Args(args).string(0)?)));
    let [on_refresh, on_resize, on_close] = ["on_refresh", "on_resize", "on_close"].map(callback);
    *buffer.state() = Link { channel: number, on_refresh, on_resize, on_close, ..Link::default() };
    buffer.options.store(opt::buftype, "terminal");
    buffer.options.store(opt::modifiable, false);
    buffer.options.store(opt::swapfile, false);
    buffer.options.store(opt::modified, options.flag("automatic"));
    let context = ed.context;
    ed.as_user(|ed| ed.with_context(context, |ed| ed.claim(TerminalSlot(id))));
    if !std::mem::replace(&mut ed.state::<IsHooked>().0, true) {
        ed.watch_redraws(fit_to_windows);
        ed.file_listeners.push(|ed, id, moment| if moment == Moment::Unloading { close(ed, id) } else { Ok(()) });
        ed.change_listeners.push(become_text);
    }
    Ok(number.into())
}

/// Whether the job has ended.
fn stop(ed: &mut Editor, channel: i64, signal: &Str) -> Result<Value> {
    let control = channel::find(ed, channel).and_then(|channel| channel.control.get().cloned());
    let Some((control, signal)) = control.zip(process::signal_named(&signal.lossy())) else { return Ok(false.into()) };
    control.signal(signal);
    let deadline = Instant::now() + PATIENCE;
    while control.status().is_none() && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(2));
    }
    let has_ended = control.status().is_some();
    let shown = channel::find(ed, channel).and_then(|channel| channel.details.number("buffer").ok().flatten());
    if let Some(terminal) = shown.filter(|_| has_ended).and_then(|id| terminal(ed, BufferId(id as usize)).ok()) {
        terminal.is_running = false;
    }
    Ok(has_ended.into())
}

/// Leaves the text as that of an ordinary buffer, and ends the job.
fn detach(ed: &mut Editor, id: BufferId) -> Result<()> {
    let Ok(buffer) = ed.buffer_mut(id) else { return Ok(()) };
    let Some((terminal, link)) = buffer.states.remove::<Terminal>().zip(buffer.states.remove::<Link>()) else {
        return Ok(());
    };
    buffer.states.remove::<VimJob>();
    buffer.options.store(opt::buftype, "");
    let Some(channel) = channel::find(ed, link.channel) else { return Ok(()) };
    channel.viewer.take();
    match channel.control.get().filter(|control| control.status().is_none()) {
        Some(control) if terminal.is_automatic => _ = control.signal(libc::SIGKILL),
        Some(_) => _ = ed.call("jobstop", &[channel.id.into()])?,
        None if terminal.has_process && terminal.is_running => {}
        None => channel.release(ed),
    }
    Ok(())
}

fn close(ed: &mut Editor, id: BufferId) -> Result<()> {
    let Some(on_close) = link(ed, id).map(|link| link.on_close.take()) else { return Ok(()) };
    let told = on_close.map_or(Ok(()), |on_close| on_close.call(ed, &[]).map(drop));
    ed.release(TerminalSlot(id));
    detach(ed, id).and_then(|()| ed.carry_on(told))
}

/// In Vim, the first change makes a finished terminal an ordinary buffer.
fn become_text(ed: &mut Editor, changed: &Changed<'_>) {
    let is_over = |terminal: &Terminal| !terminal.takes_keys() && !terminal.is_writing;
    if changed.cause == Cause::Edit
        && ed.buffer(changed.buffer).is_ok_and(|buffer| buffer.terminal().is_some_and(is_over))
        && let Err(error) = close(ed, changed.buffer)
    {
        ed.show_error(&error);
    }
}

fn refresh_soon(ed: &mut Editor, id: BufferId) -> Result<()> {
    if let Some(link) = link(ed, id).filter(|link| !link.is_refresh_due) {
        link.is_refresh_due = true;
        let delay = link.next_frame.map(|next| next.saturating_duration_since(Instant::now())).unwrap_or_default();
        ed.as_user(|ed| timer::start(ed, delay, None, move |ed, _| refresh_and_announce(ed, id)));
    }
    Ok(())
}

fn refresh(ed: &mut Editor, id: BufferId) -> Result<()> {
    let is_still = terminal(ed, id).is_ok_and(|terminal| terminal.is_suspended && terminal.is_running);
    let Some(on_refresh) = link(ed, id).and_then(|link| link.on_refresh.clone()).filter(|_| !is_still) else {
        return Ok(());
    };
    let started = Instant::now();
    on_refresh.call(ed, &[])?;
    // However slow the showing is, most of the time is left for reading.
    let next_frame = Instant::now() + FRAME.max(started.elapsed() * 8);
    link(ed, id).into_iter().for_each(|link| link.next_frame = Some(next_frame));
    Ok(())
}

fn refresh_and_announce(ed: &mut Editor, id: BufferId) -> Result<()> {
    link(ed, id).into_iter().for_each(|link| link.is_refresh_due = false);
    refresh(ed, id)?;
    let tick = ed.buf().changedtick();
    let is_watched = ed.buf().id == id && ed.followed_terminal(ed.win()).is_some();
    if is_watched && std::mem::replace(&mut ed.buf_mut().announced_tick, tick) != tick {
        let is_locked = ed.buf().terminal().is_some_and(|own| own.is_automatic);
        let fire = |ed: &mut Editor| ed.fire(Event::TextChangedT);
        if is_locked { ed.with_text_lock(fire) } else { fire(ed) }?;
    }
    Ok(())
}

/// The room that its windows have: Vim takes the least, and Neovim the most.
fn room(ed: &Editor, id: BufferId) -> Option<(usize, usize)> {
    let pick = if ed.buffer(id).ok()?.terminal()?.is_automatic { usize::min } else { usize::max };
    let is_unseen = |window: &tenon_editor::Window| window.float.as_ref().is_some_and(|own| own.popup && own.hidden);
    let windows = ed.windows().filter(|window| window.buffer == id && !is_unseen(window));
    let sizes = windows.map(|window| (window.rect.height.max(1), ed.text_width(window)));
    sizes.reduce(|one, other| (pick(one.0, other.0), pick(one.1, other.1)))
}

fn fit_to_windows(ed: &mut Editor, moment: Redraw) {
    if moment != Redraw::Start {
        return;
    }
    let windows = ed.tab().windows().into_iter().filter_map(|id| ed.window(id).ok());
    let shown: Vec<_> = windows.filter(|own| ed.buffer_of(own).terminal().is_some()).map(|own| own.buffer).collect();
    if !shown.is_empty() {
        ed.place_floats();
    }
    for id in shown {
        if let Err(error) = fit(ed, id) {
            ed.show_error(&error);
        }
    }
}

fn fit(ed: &mut Editor, id: BufferId) -> Result<()> {
    let Some((size, link)) = room(ed, id).zip(link(ed, id)) else { return Ok(()) };
    let (is_resized, is_due) = (link.size.replace(size) != Some(size), link.is_refresh_due);
    if let Some(on_resize) = link.on_resize.clone().filter(|_| is_resized) {
        on_resize.call(ed, &[size.0.into(), size.1.into()])?;
    }
    if is_resized || is_due { refresh(ed, id) } else { Ok(()) }
}

fn info(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = buffer_handle(ed, &args[0])?;
    Ok(dict! { "suspended" => terminal(ed, id)?.is_suspended }.into())
}

/// 0 is none; otherwise the top byte is 1 for one of 256, and 2 for red, green and blue.
fn color(code: u32) -> Option<Color> {
    match code.to_be_bytes() {
        [1, .., index] => Some(Color::Indexed(index)),
        [2, rgb @ ..] => Some(Color::Rgb(rgb)),
        _ => None,
    }
}

fn rewrite(changes: &Dict) -> Result<Option<Rewrite>> {
    let (Some(Value::Blob(text)), Some(Value::Blob(styles))) = (changes.get("text"), changes.get("styles")) else {
        return Ok(None);
    };
    let text = std::mem::take(&mut *text.borrow_mut());
    let numbers: Vec<_> = styles.borrow().as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect();
    let mut lines = vec![Vec::new(); text.iter().filter(|&&byte| byte == b'\n').count()];
    if text.last().is_some_and(|&last| last != b'\n') {
        bail!("E475: Invalid value for argument text");
    }
    for &[line, start, end, fg, bg, special, attributes] in numbers.as_chunks().0 {
        let attributes = Attributes::from_bits_truncate(attributes as u16);
        let style = Style { fg: color(fg), bg: color(bg), special: color(special), attributes };
        let runs = lines.get_mut(line as usize).ok_or_else(|| error!("E475: Invalid value for argument styles"))?;
        runs.push((start as usize..end as usize, style));
    }
    let size = |key| changes.number(key).map(|number| number.unwrap_or(0).max(0) as usize);
    let runs = lines.into_iter().map(Vec::into_boxed_slice).collect();
    Ok(Some(Rewrite { dropped: size("dropped")?, first: size("first")?, text, runs }))
}

fn update(ed: &mut Editor, args: Args) -> Result<Value> {
    let (id, changes) = (buffer_handle(ed, &args[0])?, args.dict(1)?);
    let own = terminal(ed, id)?;
    if let Some(Value::List(place)) = changes.get("cursor") {
        let [top, line, col] = [0, 1, 2].map(|index| place.get(index).and_then(|own| own.to_number().ok()));
        let [top, line, col] = [top, line, col].map(|number| number.unwrap_or(0).max(0) as usize);
        (own.top_line, own.cursor) = (top, Pos::new(line, col));
    }
    if let Some(Value::List(colors)) = changes.get("palette") {
        for (index, place) in own.palette.iter_mut().enumerate() {
            let rgb = colors.get(index).and_then(|color| u32::try_from(color.to_number().ok()?).ok());
            *place = rgb.map(u32::to_be_bytes).map(|[_, rgb @ ..]| rgb);
        }
    }
    for (key, place) in [("title", &mut own.title), ("kill", &mut own.kill_signal)] {
        changes.string(key)?.into_iter().for_each(|text| *place = text);
    }
    if let Some(rewrite) = rewrite(&changes)? {
        ed.rewrite_terminal(id, rewrite)?;
    }
    let showing: Vec<_> = ed.windows().filter(|window| window.buffer == id).map(|window| window.id).collect();
    showing.into_iter().for_each(|window| _ = ed.follow_terminal(window));
    if changes.flag("ended") {
        terminal(ed, id)?.is_running = false;
        ed.buffer_mut(id)?.set_modified(false);
    }
    Ok(Value::Null)
}

fn type_keys(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = buffer_handle(ed, &args[0])?;
    keys::decode(&args.string(1)?).into_iter().try_for_each(|key| ed.type_in_terminal(id, key, (0, 0)).map(drop))?;
    Ok(Value::Null)
}

fn paste(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.paste_in_terminal(&args.string(0)?).map(Value::from)
}

/// The data is also `v:event`.
fn fire(ed: &mut Editor, args: Args) -> Result<Value> {
    let (id, name, data) = (buffer_handle(ed, &args[0])?, args.string(1)?, args.dict(2)?);
    if name == "bell" {
        ed.ring("term");
        return Ok(Value::Null);
    }
    let event = Event::find(&name).ok_or_else(|| error!("E216: No such event: {name}"))?;
    let (file, is_request) = (Some(ed.buffer(id)?.name()), event == Event::TermRequest);
    if let Some(sequence) = data.string("sequence")? {
        ed.set_vvar("termrequest", sequence);
    }
    let given = if is_request { data.clone().into() } else { Value::Null };
    let occasion = Occasion { buffer: Some(id), file, data: given, force: is_request, ..Occasion::new(event) };
    let fire = |ed: &mut Editor| ed.with_event(data, |ed| ed.fire_with(occasion));
    let fired = if event == Event::TermOpen { ed.in_buffer(id, fire) } else { fire(ed) };
    ed.carry_on(fired.map(drop)).map(|()| Value::Null)
}

fn start_job(ed: &mut Editor, args: Args) -> Result<Value> {
    let (id, options) = (buffer_handle(ed, &args[0])?, args.dict(2)?);
    let size = (args.number(3)?.max(1) as usize, args.number(4)?.max(1) as usize);
    if let (Some(Value::Dict(variables)), Some(address)) = (options.get("env"), tenon_rpc::server::own_address(ed))
        && !variables.contains("NVIM")
    {
        variables.insert("NVIM", address);
    }
    // No reload may end a terminal.
    let (job, channel) = ed.as_user(|ed| crate::vim::jobs::start_in_terminal(ed, &args[1], options, size))?;
    *ed.buffer_mut(id)?.state() = VimJob(job);
    Ok(channel.id.into())
}

fn job(ed: &mut Editor, args: Args) -> Result<Value> {
    args[0].to_str().map(drop).or_else(|_| args.number(0).map(drop))?;
    let buffer = ed.buffer_from(&args[0]).and_then(|id| ed.buffer(id).ok());
    Ok(buffer.and_then(|buffer| buffer.states.get::<VimJob>()).map(|job| job.0.clone()).unwrap_or_default())
}
