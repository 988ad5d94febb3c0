//! Insert, Replace and Virtual Replace mode: one stretch of typing, from its start to Esc or CTRL-O.

mod delete;
pub mod keys;
mod moves;
mod special;
pub mod submode;
pub mod terminal;
mod typing;

pub use delete::word_start;
use tenon_editor::ErrorKind;
use tenon_editor::repeat::LastChange;
pub use typing::insert_at_cursor;

use crate::events;
use crate::format::Opened;
use crate::motion::trimmed_len;
use crate::operator::region::materialize;
use crate::prelude::*;
use crate::typed::{self, CTRL_V};

#[derive(Clone)]
pub struct Start {
    pub mode: Mode,
    pub count: usize,
    pub opened: Opened,
    /// Each repeat goes on a line of its own, as after `o`.
    pub repeats_on_new_line: bool,
}

impl Default for Start {
    fn default() -> Start {
        Start { mode: Mode::Insert, count: 1, opened: Opened::default(), repeats_on_new_line: false }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Escape,
    /// CTRL-C: no repeats, and no `InsertLeave`.
    Interrupt,
    /// CTRL-O, which may leave the cursor past the end of the line.
    Suspend {
        keeps_cursor: bool,
    },
}

pub struct Session {
    options: Start,
    /// Where typing began. After `o` that is before the indent.
    start: Pos,
    /// The width of that line then.
    start_width: usize,
    /// The command that `.` runs before it types `keys`; `None` when this typing is not to be repeated.
    change: Option<LastChange>,
    keys: Vec<Key>,
    /// The cursor has been moved, so that what is typed next is a new change.
    moved: bool,
    /// What Replace mode has typed over, the latest last. An entry is empty where it added something.
    replaced: Vec<Vec<u8>>,
    previous_key: Option<Key>,
    /// The indent that `^ CTRL-D` took, which the next line gets back.
    lifted_indent: Option<usize>,
    /// After CTRL-G U.
    keeps_undo: bool,
    ending: Option<Ending>,
}

/// What Insert mode needs to know between its stretches.
#[derive(Default)]
struct Requests {
    /// CTRL-O was typed during the command that is now ending, so that the one command is yet to come.
    just_suspended: bool,
    /// The line at whose end CTRL-O was typed.
    suspended_at_end: Option<usize>,
    stop: bool,
}

/// Types until Esc or CTRL-O, and tells whether it was Esc.
pub fn run(ed: &mut Editor, start: Start) -> Result<bool> {
    let change = ed.last_change().clone();
    Session::begin(ed, start, Some(change))?.read_keys(ed)
}

/// Types `keys` in a stretch of their own, for a command that `.` repeats as a whole.
pub fn type_keys(ed: &mut Editor, start: Start, keys: &[Key]) -> Result<()> {
    let resume = ed.display.resume;
    let typed =
        ed.with_keys(keys, Remap::No, |ed| ed.without_autocmds(|ed| Session::begin(ed, start, None))?.read_keys(ed));
    ed.display.resume = resume;
    typed.map(drop)
}

/// Goes back to typing at the end of a Normal command, if CTRL-O or `:startinsert` asked for that.
pub fn resume(ed: &mut Editor) -> Result<()> {
    if terminal::is_live(ed) {
        return terminal::run(ed);
    }
    let Some(mode) = ed.display.resume.filter(|_| ed.visual.is_none()) else { return Ok(()) };
    if std::mem::take(&mut ed.state::<Requests>().just_suspended) {
        return Ok(());
    }
    if terminal::is_current(ed) {
        ed.display.resume = None;
        let is_automatic = ed.buf().terminal().is_some_and(|own| own.is_automatic);
        let result = if is_automatic { Ok(()) } else { terminal::run(ed) };
        ed.state::<Requests>().just_suspended = false;
        return result;
    }
    let (mode, requests) = (if mode == Mode::Terminal { Mode::Insert } else { mode }, ed.state::<Requests>());
    let was_at_end = requests.suspended_at_end.take() == Some(ed.cursor().line);
    let (line, cursor) = (ed.cursor_line(), ed.cursor());
    let wants_more = ed.win().wanted_column.is_some_and(|wanted| wanted > ed.cursor_column(ed.win()));
    if (was_at_end || wants_more) && next_col(&line, cursor.col) == line.len() {
        ed.win_mut().cursor.col = line.len();
    }
    let mut session = Session::begin(ed, Start { mode, ..Start::default() }, None)?;
    session.set_moved(ed, true);
    let result = session.read_keys(ed);
    ed.state::<Requests>().just_suspended = false;
    result.map(drop)
}

/// `:startinsert` and its kin. The key wakes a loop that is waiting for one.
pub fn request_start(ed: &mut Editor, mode: Mode) {
    ed.state::<Requests>().stop = false;
    if !ed.mode.is_inserting() {
        ed.display.resume = Some(mode);
        ed.typeahead.unread(Key::named(Named::Ignore));
    }
}

/// `:stopinsert`
pub fn request_stop(ed: &mut Editor) {
    ed.display.resume = None;
    ed.state::<Requests>().stop = true;
    if ed.mode.is_inserting() || ed.mode == Mode::Terminal {
        ed.typeahead.unread(Key::named(Named::Ignore));
    }
}

/// Keys that insert `text` as it is.
pub fn keys_for_literal(text: &[u8]) -> Vec<Key> {
    let keys = typed::keys_of_text(text);
    if text == b"\n" { vec![CTRL_V, Key::Char('\0')] } else { typed::literal_keys(&keys) }
}

/// The line being typed is never hidden, not even by a fold that the typing has just made.
fn reveal_cursor(ed: &mut Editor) {
    let line = ed.cursor().line;
    ed.update_folds();
    ed.win_mut().reveal(line);
}

fn announce_mode(ed: &mut Editor, mode: Mode, event: Event) -> Result<()> {
    let letter = match mode {
        Mode::Replace => "r",
        Mode::VirtualReplace => "v",
        _ => "i",
    };
    ed.set_vvar("insertmode", letter);
    let result = ed.fire(event);
    ed.carry_on(result)
}

impl Session {
    fn begin(ed: &mut Editor, options: Start, change: Option<LastChange>) -> Result<Session> {
        ed.check_text_lock()?;
        ed.check_sandbox()?;
        (ed.display.resume, ed.state::<Requests>().stop) = (None, false);
        if ed.autocmds.has(Event::InsertEnter) {
            let cursor = ed.cursor();
            ed.set_vvar("char", "");
            announce_mode(ed, options.mode, Event::InsertEnter)?;
            if ed.vvar("char").to_str()?.is_empty() {
                ed.win_mut().cursor = cursor;
            }
        }
        ed.mode = options.mode;
        ed.display.pending_keys.clear();
        ed.display.selects_again = None;
        if ed.flag(opt::showmode) && !ed.is_scripted() && (ed.messages.area.seen || ed.messages.area.is_read) {
            ed.dismiss_messages();
        }
        ed.clamp_cursor();
        reveal_cursor(ed);
        events::mode_changed(ed)?;
        let mut session = Session {
            options,
            start: ed.cursor(),
            start_width: 0,
            change,
            keys: Vec::new(),
            moved: false,
            replaced: Vec::new(),
            previous_key: None,
            lifted_indent: None,
            keeps_undo: false,
            ending: None,
        };
        session.mark_start(ed);
        if session.options.repeats_on_new_line {
            session.start.col = 0;
        }
        Ok(session)
    }

    fn mark_start(&mut self, ed: &Editor) {
        self.start = ed.cursor();
        if ed.has_format("l") {
            self.start_width = ed.line_layout(ed.win()).width(&ed.cursor_line());
        }
    }

    fn set_moved(&mut self, ed: &mut Editor, moved: bool) {
        (self.moved, ed.typeahead.ends_undo_steps) = (moved, moved);
        self.options.count = 1;
    }

    fn read_keys(mut self, ed: &mut Editor) -> Result<bool> {
        let mut result = Ok(());
        while self.ending.is_none() && result.is_ok() {
            result = self.next(ed);
        }
        let ending = self.ending.unwrap_or(Ending::Interrupt);
        let result = result.and_then(|()| if ending == Ending::Escape { self.repeat(ed) } else { Ok(()) });
        let left = self.leave(ed, ending);
        ed.mode = Mode::Normal;
        result.and(left).map(|()| ending == Ending::Escape)
    }

    /// Handles one key. An error is shown, and typing goes on.
    fn next(&mut self, ed: &mut Editor) -> Result<()> {
        ed.show_prompt()?;
        if !ed.typeahead.has_keys() && !ed.is_scripted() {
            reveal_cursor(ed);
            events::while_inserting(ed)?;
        }
        if std::mem::take(&mut ed.state::<Requests>().stop) {
            (self.options.count, self.ending) = (1, Some(Ending::Escape));
            return Ok(());
        }
        if terminal::is_current(ed) {
            (self.options.count, self.ending) = (1, Some(Ending::Escape));
            ed.display.resume = Some(Mode::Terminal);
            ed.typeahead.unread(Key::named(Named::Ignore));
            return Ok(());
        }
        let key = typed::without_keypad(submode::next_key(ed)?);
        ed.clamp_cursor();
        let result = self.handle(ed, key);
        self.previous_key = Some(key);
        match result {
            Err(error) if error.kind == ErrorKind::Failed => ed.messages.beeps += 1,
            Err(error) if error.message.starts_with(b"E21:") => return Err(error),
            result => ed.carry_on(result)?,
        }
        Ok(())
    }

    fn handle(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        use crate::indent::triggers::{Trigger, fires};
        if self.offer_key(ed, Some(key))? || ed.prompt_takes(key)? {
            return Ok(());
        }
        if key == Key::Char(ctrl('w')) && ed.prompt_end().is_some() && !ed.speaks_neovim() {
            return self.as_command(ed, key);
        }
        if fires(ed, Trigger::Instead(key)) {
            self.prepare(ed, &[key])?;
            return crate::indent::recompute_at_cursor(ed);
        }
        if fires(ed, Trigger::Before(key)) {
            self.prepare(ed, &[])?;
            crate::indent::recompute_at_cursor(ed)?;
        }
        if crate::normal::visual::starts_selection(ed, key) {
            return self.as_command(ed, key);
        }
        let keeps_undo = self.keeps_undo;
        let result = match keys::TABLE.get(None, key) {
            _ if let Some(own) = ed.default_keys.get(tenon_editor::input::MapModes::INSERT, &[key]) => {
                let result = own.run(ed, None);
                ed.clamp_cursor();
                result
            }
            Some(handler) => handler(self, ed, key),
            None => self.type_key(ed, key),
        };
        self.keeps_undo &= !keeps_undo;
        if result.is_ok() && ed.flag(opt::autocomplete) { self.announce_typing(ed, key) } else { result }
    }

    /// To be called before text changes, with the keys that repeat the change.
    fn prepare(&mut self, ed: &mut Editor, keys: &[Key]) -> Result<()> {
        if self.moved {
            self.set_moved(ed, false);
            self.mark_start(ed);
            self.change = Some(LastChange { count: Some(1), keys: vec![Key::Char('i')], ..LastChange::default() });
        }
        self.keys.extend(keys);
        if ed.cursor().virt > 0 {
            let real = materialize(ed, ed.cursor())?;
            ed.place(real);
        }
        Ok(())
    }

    /// Types the text again for the count.
    fn repeat(&mut self, ed: &mut Editor) -> Result<()> {
        let (again, typed) = (self.options.count - 1, self.keys.clone());
        if again == 0 {
            return Ok(());
        }
        check_size(typed.len() + 1, again)?;
        let plain: Option<String> = typed.iter().map(|key| key.char().filter(|c| !c.is_control())).collect();
        match plain.filter(|_| !self.options.repeats_on_new_line && self.takes_text_as_it_is(ed)) {
            Some(text) if text.is_empty() => {}
            // The last one goes in alone, since the change list notes where that starts.
            Some(text) => {
                [again - 1, 1].into_iter().try_for_each(|times| self.put_text(ed, text.repeat(times).as_bytes()))?
            }
            None => {
                let keys: Vec<Key> = self
                    .options
                    .repeats_on_new_line
                    .then_some(Key::Char('\n'))
                    .into_iter()
                    .chain(typed.clone())
                    .collect();
                for _ in 0..again {
                    ed.with_keys(&keys, Remap::No, |ed| {
                        while !ed.typeahead.is_empty() {
                            self.next(ed)?;
                        }
                        Ok(())
                    })?;
                }
            }
        }
        self.keys = typed;
        Ok(())
    }

    /// Ends the change that has been typed up to `end`, and removes an indent that nothing came after.
    fn finish_change(&mut self, ed: &mut Editor, mut end: Pos, leaves_line: bool) -> Result<()> {
        if self.moved {
            return Ok(());
        }
        let keys = std::mem::take(&mut self.keys);
        if !keys.is_empty() && end == ed.cursor() {
            crate::format::reflow_after_typing(ed)?;
            end = ed.cursor();
        }
        if !keys.is_empty() || self.change.is_some() {
            ed.remember_insert(&keys);
        }
        if let Some(mut change) = self.change.take() {
            change.keys.extend(keys.into_iter().chain([Key::ESC]));
            *ed.last_change_mut() = change;
        }
        let line = ed.line(end.line);
        let kept = trimmed_len(&line);
        if std::mem::take(&mut self.options.opened).automatic && leaves_line && kept < line.len() && end.col >= kept {
            ed.splice(end.line, kept..line.len(), b"")?;
            end.col = kept;
            ed.clamp_cursor();
        }
        self.replaced.clear();
        ed.set_change_marks(self.start, end);
        Ok(())
    }

    fn leave(&mut self, ed: &mut Editor, ending: Ending) -> Result<()> {
        self.offer_key(ed, None)?;
        self.finish_change(ed, ed.cursor(), true)?;
        self.set_moved(ed, false);
        reveal_cursor(ed);
        if ed.cursor().col >= ed.text_width(ed.win()) {
            // The row for a cursor after a full one stays, also when the keys came faster than the screen was drawn.
            ed.scroll_to_cursor(ed.win().id);
        }
        ed.fire(Event::InsertLeavePre)?;
        let (cursor, line) = (ed.cursor(), ed.cursor_line());
        if !ed.modifiers.has(Modifier::KEEPJUMPS) {
            ed.buf_mut().marks.named.insert('^', cursor);
        }
        let at_end = cursor.col >= line.len();
        let steps_back = match ending {
            Ending::Suspend { keeps_cursor } => {
                ed.display.resume = Some(ed.mode);
                *ed.state() =
                    Requests { just_suspended: true, suspended_at_end: at_end.then_some(cursor.line), stop: false };
                at_end && !keeps_cursor && !ed.option_has(opt::virtualedit, "all")
            }
            _ => true,
        };
        let wanted = ed.display.resume.map(|_| ed.wanted_column());
        ed.mode = Mode::Normal;
        if steps_back {
            ed.place(crate::normal::motions::beside(ed, cursor, Backward).unwrap_or(cursor));
            ed.win_mut().wanted_column = wanted;
        }
        events::mode_changed(ed)?;
        if ending == Ending::Interrupt { Ok(()) } else { ed.fire(Event::InsertLeave).map(drop) }
    }
}
