//! Normal, Visual, Select and Operator-pending mode: reading one command and running it.

mod brackets;
mod commands;
mod edits;
pub mod ex_mode;
pub mod files;
mod info;
pub mod jumps;
pub mod keys;
mod langmap;
mod leaving;
pub mod macros;
pub mod motions;
pub mod mouse;
mod pending;
mod screen;
pub mod scroll;
pub mod search;
pub mod visual;
mod windows;

use std::rc::Rc;

use tenon_editor::extend::{DefaultKey, Lookup};
use tenon_editor::input::MapModes;
use tenon_editor::repeat::LastChange;
use tenon_editor::{ErrorKind, Func, registers};

use crate::operator::Operator;
use crate::prelude::*;
use crate::{binding, events, insert, typed};

const MAX_COUNT: usize = 999_999_999;

pub type Run = fn(&mut Editor, &mut Command) -> Result<()>;
/// Moves the cursor, even when it then fails.
pub type Move = fn(&mut Editor, &mut Command) -> Result<Motion>;

#[derive(Clone, Copy)]
pub enum Action {
    Move(Move),
    Operate(&'static Operator),
    /// An operator with its motion, as `x` is `dl`.
    Shorthand(&'static Operator, Move, char),
    Run(Run),
    /// An Ex command, which gets no count.
    Ex(Call<'static>),
    /// The same, with the count.
    Counted(Call<'static>),
    /// The default key of a plugin, which the command holds.
    OfPlugin,
}

/// How the text that the cursor has moved over counts for an operator.
#[derive(Clone, Copy, Debug, Default)]
pub struct Motion {
    pub kind: Kind,
    pub inclusive: bool,
    /// A delete goes to `"1` however small it is.
    pub numbered: bool,
    /// An end at the start of a line is meant as it is.
    pub exact: bool,
    /// Where the text starts, when not at the cursor.
    pub start: Option<Pos>,
}

impl Motion {
    pub const EXCLUSIVE: Motion =
        Motion { kind: Kind::Chars, inclusive: false, numbered: false, exact: false, start: None };
    pub const INCLUSIVE: Motion = Motion { inclusive: true, ..Motion::EXCLUSIVE };
    pub const LINES: Motion = Motion { kind: Kind::Lines, ..Motion::EXCLUSIVE };
    pub const JUMP: Motion = Motion { numbered: true, ..Motion::EXCLUSIVE };
}

/// The command being read or run.
pub struct Command {
    pub count: Option<usize>,
    pub register: Option<char>,
    /// The operator that waits for this motion.
    pub operator: Option<&'static Operator>,
    /// The key that chose the action, and the `g`, `z` or the like before it.
    pub key: Key,
    pub prefix: Option<Key>,
    /// All that was typed after the count and register.
    pub keys: Vec<Key>,
    pub callback: Option<Func>,
    default_key: Option<Rc<DefaultKey>>,
}

impl Command {
    pub fn count(&self) -> usize {
        self.count.unwrap_or(1)
    }

    /// The key as a character; NUL for a special key.
    pub fn char(&self) -> char {
        self.key.char().unwrap_or_default()
    }

    pub fn is(&self, any: &str) -> bool {
        any.contains(self.char())
    }

    /// Makes this the change that `.` repeats.
    pub fn remember(&self, ed: &mut Editor) {
        let Command { count, register, .. } = *self;
        let (keys, callback) = (self.keys.clone(), self.callback.clone());
        ed.begin_change(LastChange { register, count, keys, selection: None, callback });
    }

    /// The key after the command, such as the name of a mark. Esc gives the command up.
    pub fn argument(&mut self, ed: &mut Editor) -> Result<Key> {
        let key = ed.next_raw_key()?;
        self.note_argument(langmap::translate(ed, key))
    }

    fn note_argument(&mut self, key: Key) -> Result<Key> {
        self.keys.push(key);
        if matches!(key, Key::ESC | Key::CTRL_C) { Err(cancelled()) } else { Ok(key) }
    }

    pub fn char_argument(&mut self, ed: &mut Editor) -> Result<char> {
        self.argument(ed)?.char().ok_or_else(Error::failed)
    }

    /// A character of text as the argument: it may be a digraph, and have composing characters.
    pub fn text_argument(&mut self, ed: &mut Editor) -> Result<Vec<u8>> {
        let mut text = match self.note_argument(typed::without_keypad(ed.next_text_key()?))? {
            Key::Char(c) if c == ctrl('k') && !ed.has_cpo("D") => {
                let text = typed::read_digraph(ed)?.ok_or_else(cancelled)?;
                self.keys.splice(self.keys.len() - 1.., typed::keys_of_text(&text));
                text
            }
            key => typed::text_of(key).ok_or_else(Error::failed)?,
        };
        while ed.typeahead.peek().and_then(Key::char).is_some_and(chars::is_combining) {
            text.extend(typed::bytes_of(self.char_argument(ed)?));
        }
        Ok(text)
    }

    fn publish(&self, ed: &mut Editor) {
        ed.set_vvar("count", self.count.unwrap_or(0));
        ed.set_vvar("count1", self.count());
        ed.set_vvar("register", self.register.or(ed.clipboard_register()).unwrap_or('"'));
    }

    /// Reads a count, which multiplies any earlier one, and leaves the key after it in `key`.
    fn read_count(&mut self, ed: &mut Editor) -> Result<()> {
        let (earlier, mut typed) = (self.count, 0usize);
        loop {
            let is_unmapped_zero = typed > 0 && ed.await_key()? == Some(Key::Char('0'));
            let key = if is_unmapped_zero { ed.next_raw_key()? } else { ed.next_key()? };
            self.key = if ed.visual.is_some_and(|visual| visual.select) {
                typed::without_keypad(key)
            } else {
                langmap::translate(ed, key)
            };
            show_pending(ed, self.key);
            typed = match self.key.char().and_then(|c| c.to_digit(10)) {
                _ if ed.visual.is_some_and(|visual| visual.select) => return Ok(()),
                Some(digit) if typed > 0 || digit > 0 => (typed * 10 + digit as usize).min(MAX_COUNT),
                _ if self.key == Key::named(Named::CursorHold) => {
                    ed.fire(Event::CursorHold)?;
                    continue;
                }
                _ if self.key == Key::named(Named::Ignore) && (self.count.is_some() || self.register.is_some()) => {
                    continue;
                }
                _ if typed > 0 && self.key == Key::named(Named::Delete) => typed / 10,
                _ => return Ok(()),
            };
            self.count = if typed == 0 { earlier } else { Some((typed * earlier.unwrap_or(1)).min(MAX_COUNT)) };
            self.publish(ed);
        }
    }

    /// Completes `key` with more if it is a prefix, and finds what they do. A plugin's keys come first.
    fn read_action(&mut self, ed: &mut Editor) -> Result<Action> {
        let table = if ed.visual.is_some() { &*keys::VISUAL } else { &*keys::NORMAL };
        if is_mirrored(ed) {
            self.key = mirrored(self.key);
        }
        let mode = match ed.mode {
            Mode::OperatorPending(_) => MapModes::OPERATOR,
            _ if ed.visual.is_some() => MapModes::VISUAL,
            _ => MapModes::NORMAL,
        };
        let start = self.keys.len();
        self.keys.push(self.key);
        self.prefix = None;
        loop {
            let typed = &self.keys[start..];
            let is_start = match ed.default_keys.find(mode, typed) {
                Lookup::Whole(key) => {
                    self.default_key = Some(key);
                    return Ok(Action::OfPlugin);
                }
                Lookup::Start => true,
                Lookup::Nothing => false,
            };
            if let Some(action) = table.get(self.prefix, self.key).filter(|_| typed.len() <= 2) {
                return Ok(action);
            }
            ensure(is_start || self.prefix.is_none() && table.is_prefix(self.key))?;
            self.prefix = Some(self.key);
            self.key = self.argument(ed)?;
            show_pending(ed, self.key);
        }
    }

    fn run_default_key(&mut self, ed: &mut Editor) -> Result<()> {
        let key = self.default_key.take().ok_or_else(Error::failed)?;
        let result = key.run(ed, self.count);
        result.map_err(|error| if error.kind == ErrorKind::Failed && !key.quiet { cancelled() } else { error })
    }
}

/// Under 'rightleft', typed keys move the way that they point on the screen.
pub fn is_mirrored(ed: &Editor) -> bool {
    ed.typeahead.last_typed && ed.flag(opt::rightleft)
}

fn mirrored(key: Key) -> Key {
    match key {
        Key::Char('h') => Key::Char('l'),
        Key::Char('l') => Key::Char('h'),
        Key::Char('<') => Key::Char('>'),
        Key::Char('>') => Key::Char('<'),
        Key::Named(Named::Left, mods) => Key::Named(Named::Right, mods),
        Key::Named(Named::Right, mods) => Key::Named(Named::Left, mods),
        _ => key,
    }
}

/// Gives up a command without a beep.
pub fn cancelled() -> Error {
    Error::of_kind(ErrorKind::Failed, CANCELLED)
}

const CANCELLED: &str = "cancelled";

fn show_pending(ed: &mut Editor, key: Key) {
    let is_mouse = matches!(key, Key::Named(name, _) if (Named::LeftMouse..=Named::WheelLeft).contains(&name));
    if ed.typeahead.is_empty() && !ed.is_scripted() && !is_mouse {
        ed.display.add_pending(key);
    }
}

/// Reads and runs one command, and shows its error. Insert mode follows if something has asked for it.
pub fn step(ed: &mut Editor) -> Result<()> {
    binding::follow(ed)?;
    insert::terminal::before_command(ed);
    let outcome = command(ed);
    ed.mode = Mode::Normal;
    ed.display.pending_keys.clear();
    match outcome {
        Err(error) if error.kind == ErrorKind::Failed && error.message != CANCELLED => ed.beep(),
        outcome => ed.carry_on(outcome)?,
    }
    ed.clamp_cursor();
    ed.set_vvar("register", ed.clipboard_register().unwrap_or('"'));
    visual::settle(ed);
    binding::follow(ed)?;
    events::mode_changed(ed)?;
    let resumed = insert::resume(ed);
    ed.carry_on(resumed)
}

/// Reads and runs one command.
pub fn command(ed: &mut Editor) -> Result<()> {
    let mut command = Command {
        count: None,
        register: None,
        operator: None,
        key: Key::ESC,
        prefix: None,
        keys: Vec::new(),
        callback: None,
        default_key: None,
    };
    let previous_count = ed.vvar("count");
    ed.set_vvar("prevcount", previous_count);
    command.publish(ed);
    loop {
        command.read_count(ed)?;
        if command.key != Key::Char('"') || ed.visual.is_some_and(|visual| visual.select) {
            break;
        }
        let name = command.char_argument(ed)?;
        show_pending(ed, Key::Char(name));
        ensure(registers::is_readable(name))?;
        if name == '=' && !typed::read_expression(ed)? {
            return Err(cancelled());
        }
        command.keys.clear();
        command.register = Some(name);
        command.publish(ed);
    }
    ed.update_folds();
    ed.clamp_cursor();
    visual::prepare_key(ed, &mut command)?;
    if ed.display.command_window.is_some() && ed.visual.is_none() && command.is("QZ\x14\x1d\x1e") {
        ed.check_may_switch(b"")?;
    }
    let action = command.read_action(ed)?;
    ensure(!would_damage_prompt(ed, &command, action))?;
    perform(ed, &mut command, action)
}

/// In a prompt buffer only what follows the last prompt can be changed.
fn would_damage_prompt(ed: &mut Editor, command: &Command, action: Action) -> bool {
    let Some(start) = ed.prompt_end() else { return false };
    let is_outside = ed.cursor().line < ed.line_count() || ed.cursor().col < start;
    match (action, command.key.char().filter(|_| command.prefix.is_none())) {
        (Action::Operate(operator) | Action::Shorthand(operator, ..), _) => {
            is_outside && !matches!(operator, Operator::Yank | Operator::YankTrimmed | Operator::Function)
        }
        (_, Some('o' | 'O' | 'u')) => ed.visual.is_none(),
        (_, Some('~' | 'p' | 'P' | 'r' | '\x01' | '\x18')) => is_outside,
        _ => false,
    }
}

fn perform(ed: &mut Editor, command: &mut Command, action: Action) -> Result<()> {
    match action {
        Action::Move(motion) => run_motion(ed, command, motion).map(drop),
        Action::Operate(operator) if ed.visual.is_some() => visual::operate(ed, command, operator),
        Action::Operate(operator) => pending::await_motion(ed, command, operator),
        Action::Shorthand(operator, motion, key) => {
            if command.key == Key::named(Named::Delete) {
                // After the count of a repeat it would delete a digit.
                command.keys = vec![Key::Char('x')];
            }
            command.key = Key::Char(key);
            pending::operate(ed, command, operator, motion)
        }
        Action::Run(run) => run(ed, command),
        Action::OfPlugin => command.run_default_key(ed),
        Action::Ex(call) => invoke(ed, call),
        Action::Counted(call) => invoke(ed, call.count(command.count)),
    }
}

/// A command's error is shown, with no beep on top.
fn without_beep(error: Error) -> Error {
    if error.kind == ErrorKind::Failed { cancelled() } else { error }
}

/// Runs a command line that the user has given.
pub fn run_ex(ed: &mut Editor, line: impl AsRef<[u8]>) -> Result<()> {
    ed.collecting_messages(|ed| ed.execute(line)).map_err(without_beep)
}

/// Runs an Ex command for a key.
fn invoke(ed: &mut Editor, call: Call<'_>) -> Result<()> {
    ed.invoke(call).map_err(without_beep)
}

/// A jump that leads nowhere leaves the `'` mark as it was.
fn run_motion(ed: &mut Editor, command: &mut Command, motion: Move) -> Result<Motion> {
    let previous = ed.win().jumps.previous;
    let result = motion(ed, command);
    if previous.is_some() && ed.win().jumps.previous == Some(ed.clamp(ed.cursor())) && command.operator.is_none() {
        ed.win_mut().jumps.previous = previous;
    }
    result
}
