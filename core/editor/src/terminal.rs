//! Buffers that show a terminal. A plugin does the emulating; this is what the modes and the windows need to know.

use crate::buffers::{Cause, Fate};
use crate::highlight::{Color, Style, nearest_indexed};
use crate::keys::{self, Key, Mods};
use crate::mode::Mode;
use crate::options::opt;
use crate::{Buffer, BufferId, Editor, Func, Pos, Result, Str, Value, Window, WindowId, bail};
use std::collections::VecDeque;
use std::ops::Range;
use tenon_text::Edit;

/// The styled parts of a line.
pub type Runs = Box<[(Range<usize>, Style)]>;

/// Buffer state.
#[derive(Default)]
pub struct Terminal {
    /// As in Vim: it takes the keys whenever it is current, and its job counts as a change that is not saved.
    pub is_automatic: bool,
    /// Vim's Terminal-Normal mode, in which the text stands still.
    pub is_suspended: bool,
    pub is_running: bool,
    /// Whether a program would die with the buffer.
    pub has_process: bool,
    /// Gets a character or the name of a key, its modifiers, and for the mouse a row and a column.
    pub on_key: Option<Func>,
    pub on_paste: Option<Func>,
    /// Brings the text up to date.
    pub refresh: Option<Func>,
    /// Sends the job a signal, and waits a moment for its end.
    pub stop: Option<Func>,
    /// The signal that may end the job unasked.
    pub kill_signal: Str,
    pub title: Str,
    /// The line that shows the first row of its screen.
    pub top_line: usize,
    pub cursor: Pos,
    /// What stands for the first 16 colours under 'termguicolors'.
    pub palette: [Option<[u8; 3]>; 16],
    runs: VecDeque<Runs>,
    /// Whether the change being announced is the terminal's own.
    pub is_writing: bool,
}

/// New text for a terminal: lines go at the top, and then all from `first` on are replaced.
pub struct Rewrite {
    pub dropped: usize,
    pub first: usize,
    /// In file form.
    pub text: Vec<u8>,
    pub runs: Vec<Runs>,
}

impl Terminal {
    pub fn takes_keys(&self) -> bool {
        self.is_running || !self.is_automatic
    }

    /// Whether keys go to it with no command that asks for that.
    pub fn is_live(&self) -> bool {
        self.is_automatic && self.is_running && !self.is_suspended
    }

    pub fn runs(&self, line: usize, has_rgb: bool) -> impl Iterator<Item = (Range<usize>, Style)> {
        let shown = move |color| match color {
            Color::Indexed(index @ ..16) if has_rgb => self.palette[usize::from(index)].map_or(color, Color::Rgb),
            Color::Rgb([red, green, blue]) if !has_rgb => {
                Color::Indexed(nearest_indexed(u32::from_be_bytes([0, red, green, blue])))
            }
            _ => color,
        };
        self.runs.get(line - 1).into_iter().flatten().map(move |(bytes, style)| {
            let [fg, bg, special] = [style.fg, style.bg, style.special].map(|color| color.map(shown));
            (bytes.clone(), Style { fg, bg, special, ..*style })
        })
    }

    /// What Vim puts after the buffer's name.
    pub fn label(&self) -> Option<Str> {
        self.is_automatic.then(|| match (self.is_suspended, self.is_running) {
            (true, true) => "Terminal".into(),
            (true, false) => "Terminal-finished".into(),
            (false, true) if !self.title.is_empty() => self.title.clone(),
            (false, true) => if self.has_process { "running" } else { "active" }.into(),
            (false, false) => "finished".into(),
        })
    }
}

impl Buffer {
    pub fn terminal(&self) -> Option<&Terminal> {
        self.states.get()
    }

    pub fn terminal_mut(&mut self) -> Option<&mut Terminal> {
        self.terminal().is_some().then(|| self.state())
    }
}

impl Editor {
    /// The terminal whose screen and cursor the window shows, in place of a view of its own.
    pub fn followed_terminal<'a>(&'a self, window: &Window) -> Option<&'a Terminal> {
        let is_typed_in = self.mode == Mode::Terminal && window.id == self.win().id;
        self.buffer_of(window).terminal().filter(|terminal| terminal.is_live() || is_typed_in)
    }

    /// False when the window has a view of its own.
    pub fn follow_terminal(&mut self, id: WindowId) -> bool {
        let Ok(window) = self.window(id) else { return false };
        let Some(terminal) = self.followed_terminal(window) else { return false };
        let last = self.buffer_of(window).line_count();
        let cursor = Pos { line: terminal.cursor.line.clamp(1, last), ..terminal.cursor };
        let top = terminal.top_line.max((cursor.line + 1).saturating_sub(window.rect.height)).clamp(1, cursor.line);
        if let Ok(window) = self.window_mut(id) {
            (window.cursor, window.top_line, window.left_column, window.skipped_rows) = (cursor, top, 0, 0);
            window.wanted_column = None;
        }
        true
    }

    /// Changes the text with no regard to 'modifiable' or undo. A cursor on the last line stays on the last line.
    pub fn rewrite_terminal(&mut self, id: BufferId, rewrite: Rewrite) -> Result<()> {
        let Rewrite { dropped, first, text, runs } = rewrite;
        let windows = self.windows().filter(|window| window.buffer == id);
        let views: Vec<_> = windows.map(|window| (window.id, window.cursor, window.top_line)).collect();
        let buffer = self.buffer_mut(id)?;
        let (old_count, is_new) = (buffer.line_count(), buffer.state::<Terminal>().runs.is_empty());
        let dropped = dropped.min(old_count);
        let first = first.clamp(1, old_count - dropped + 1);
        let edits = match first {
            1 => vec![Edit::block(1, old_count, text)],
            _ => vec![
                Edit::block(dropped + first, old_count + 1 - dropped - first, text),
                Edit::block(1, dropped, vec![]),
            ],
        };
        let terminal = buffer.state::<Terminal>();
        terminal.runs.drain(..dropped.min(terminal.runs.len()));
        terminal.runs.resize(first - 1, Runs::default());
        terminal.runs.extend(runs);
        terminal.is_writing = true;
        for mut edit in edits.into_iter().filter(|edit| edit.start != edit.end || !edit.text.is_empty()) {
            self.buffer(id)?.text.clamp(&mut edit);
            self.apply(id, &edit, Cause::Edit)?;
        }
        let buffer = self.buffer_mut(id)?;
        buffer.undo.clear();
        buffer.state::<Terminal>().is_writing = false;
        let last = buffer.line_count();
        for (window, cursor, top) in views {
            let window = self.window_mut(window)?;
            let [line, top] = [cursor.line, top].map(|line| line.saturating_sub(dropped).clamp(1, last));
            (window.cursor, window.top_line) = match cursor.line == old_count && !is_new {
                true => (Pos { line: last, ..cursor }, (last + 1).saturating_sub(window.rect.height).max(1)),
                false => (Pos { line, ..cursor }, top),
            };
        }
        Ok(())
    }

    /// Gives a key to a terminal, and says whether its program wants it. `cell` is where the mouse is, from 1.
    pub fn type_in_terminal(&mut self, id: BufferId, key: Key, cell: (usize, usize)) -> Result<bool> {
        let Some(on_key) = self.buffer(id)?.terminal().and_then(|terminal| terminal.on_key.clone()) else {
            return Ok(false);
        };
        let (base, mods): (Str, _) = match key {
            Key::Char(c) => (c.to_string().into(), Mods::NONE),
            Key::Chord(c, mods) => (c.to_string().into(), mods),
            Key::Named(name, mods) => (keys::key_name(Key::named(name)).into(), mods),
            Key::Byte(byte) => (vec![byte].into(), Mods::NONE),
        };
        let args = [base.into(), i64::from(mods.bits()).into(), cell.0.into(), cell.1.into()];
        on_key.call(self, &args).map(|answer| answer.is_truthy())
    }

    /// False when the current buffer is no terminal that takes keys.
    pub fn paste_in_terminal(&mut self, text: &[u8]) -> Result<bool> {
        let terminal = self.buf().terminal().filter(|terminal| terminal.takes_keys());
        let Some(on_paste) = terminal.and_then(|terminal| terminal.on_paste.clone()) else { return Ok(false) };
        on_paste.call(self, &[Value::from(Str::from(text))]).map(|_| true)
    }

    /// Starts or ends Vim's Terminal-Normal mode in the current buffer.
    pub fn suspend_terminal(&mut self, is_suspended: bool) -> Result<()> {
        let Some(terminal) = self.buf_mut().terminal_mut().filter(|terminal| terminal.is_automatic) else {
            return Ok(());
        };
        terminal.is_suspended = false;
        let refreshed = terminal.refresh.clone().map_or(Ok(Value::Null), |refresh| refresh.call(self, &[]));
        self.follow_terminal(self.win().id);
        self.buf_mut().terminal_mut().into_iter().for_each(|terminal| terminal.is_suspended = is_suspended);
        refreshed.map(drop)
    }

    /// Whether the buffer's job has ended, or could be ended by its kill signal or with the user's leave.
    fn end_job(&mut self, id: BufferId) -> Result<bool> {
        let buffer = self.buffer(id)?;
        let is_busy = |terminal: &&Terminal| terminal.is_running && terminal.has_process;
        let Some(terminal) = buffer.terminal().filter(is_busy) else { return Ok(true) };
        let (mut signal, stop) = (terminal.kill_signal.clone(), terminal.stop.clone());
        let question = format!("Kill job in \"{}\"? (Y)es, [N]o:", buffer.name());
        if signal.is_empty() && self.wants_confirmation() && self.ask_afresh(&question, "ny")? == Some('y') {
            signal = "kill".into();
        }
        let Some(stop) = stop.filter(|_| !signal.is_empty()) else { return Ok(false) };
        stop.call(self, &[signal.into()]).map(|has_ended| has_ended.is_truthy())
    }

    /// Fails while Vim would keep the buffer for the sake of its job.
    pub fn check_job_ended(&mut self, id: BufferId) -> Result<()> {
        if self.buffer(id)?.terminal().is_some_and(|terminal| terminal.is_automatic) && !self.end_job(id)? {
            bail!("E948: Job still running (add ! to end the job)");
        }
        Ok(())
    }

    /// The same before leaving the editor, for every buffer but one whose job is given up.
    pub fn check_jobs_ended(&mut self, except: Option<BufferId>) -> Result<()> {
        let is_guarded = |buffer: &&Buffer| buffer.terminal().is_some_and(|terminal| terminal.is_automatic);
        let guarded: Vec<_> = self.buffers().filter(is_guarded).map(|buffer| (buffer.id, buffer.name())).collect();
        for (id, name) in guarded.into_iter().filter(|(id, _)| Some(*id) != except) {
            if id == self.buf().id {
                self.check_job_ended(id)?;
            } else if !self.end_job(id)? {
                bail!("E947: Job still running in buffer \"{name}\"");
            }
        }
        Ok(())
    }

    /// What `:bunload` and its kin do to a buffer that may be a terminal: one cannot be loaded again, so it is wiped.
    pub(crate) fn fate_of_closed(&mut self, id: BufferId, fate: Fate, force: bool) -> Result<Fate> {
        let Some(terminal) = self.buffer(id)?.terminal() else { return Ok(fate) };
        match (force, terminal.is_automatic) {
            (true, _) => {}
            (false, true) => self.check_job_ended(id)?,
            (false, false) if self.end_job(id)? => {}
            (false, false) => bail!("E89: {} will be killed (add ! to override)", self.buffer(id)?.name()),
        }
        Ok(Fate::Wipe)
    }

    /// What becomes of a terminal that its last window leaves; `None` for any other buffer.
    pub(crate) fn fate_of_left_terminal(&self, id: BufferId, usual: Fate, discard: bool) -> Option<Fate> {
        let buffer = self.buffer(id).ok()?;
        let (terminal, asked) = (buffer.terminal()?, buffer.options.string(opt::bufhidden));
        let is_kept = match terminal.is_automatic {
            _ if !asked.is_empty() => usual == Fate::Hide,
            true => terminal.is_running && (!discard || usual == Fate::Hide),
            false => !discard,
        };
        Some(if is_kept { Fate::Hide } else { Fate::Wipe })
    }
}
