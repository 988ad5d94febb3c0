//! Keys that wait to be read.

use crate::keys::{Key, Named};
use crate::{Editor, Error, Func, Result, bail};
use std::collections::VecDeque;

/// Beyond this many waiting keys, a mapping or macro is taken to be running away.
const MAX_QUEUED: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remap {
    Yes,
    /// Except for `<Plug>` mappings, which always apply.
    No,
    /// Only mappings that start with `<SID>` apply.
    Script,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Queued {
    pub key: Key,
    pub remap: Remap,
    pub typed: bool,
    pub silent: bool,
    /// It came from a language mapping, and so no other applies to it.
    pub translated: bool,
}

/// What the terminal delivers.
#[derive(Clone, Debug)]
pub enum Input {
    Key(Key),
    /// With the screen row and column, from 0.
    Mouse(Key, usize, usize),
    Paste(Vec<u8>),
    /// CTRL-C. Whoever sets the flag first decides: read in time it is a key, and otherwise it has been an interrupt.
    Interrupt(std::sync::Arc<std::sync::atomic::AtomicBool>),
}

/// Told of each key that is read, after mappings, and of the typed keys that led to it. False discards the key.
pub type KeyListener = fn(&mut Editor, Key, &[Key]) -> bool;

/// What the editor wants a key for, which settles whether a client's call may run first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyWait {
    /// Nothing is under way.
    Command,
    /// A script has asked for it.
    Script,
    /// It finishes a command or a mapping, or answers a prompt.
    Blocked,
}

#[derive(Default)]
pub struct Typeahead {
    pub(super) queue: VecDeque<Queued>,
    /// From the terminal. It is looked at only when the queue has run out.
    pub input: VecDeque<Input>,
    /// Above 0 in `:normal` and `feedkeys(.., 'x')`: when the queue runs out, reads give Esc instead of waiting.
    pub(crate) scripted: u32,
    /// What an `<expr>` mapping has thrown among such keys, and at which depth.
    pub(super) thrown: Option<(u32, Error)>,
    /// The register that `q` records into, and the keys typed so far.
    pub recording: Option<(char, Vec<Key>)>,
    /// How many of the recorded keys led to the last key read.
    pub last_recorded: usize,
    /// Where the last mouse key happened.
    pub mouse: (usize, usize),
    /// The text that the last `Named::Paste` key stands for.
    pub pasted: Vec<u8>,
    /// The functions that queued `Named::Callback` keys stand for, the next one last.
    pub(super) callbacks: Vec<Func>,
    /// Whether the last key read was typed, came from a `<silent>` mapping, or could have been remapped.
    pub last_typed: bool,
    pub last_silent: bool,
    pub last_remappable: bool,
    /// Whether the last key read was an Esc made up because scripted keys ran out.
    pub ran_out: bool,
    /// The context of the last mapping applied, under which its `<ScriptCmd>` runs.
    pub mapping_context: crate::owner::Context,
    /// Whether a typed key ends the undo step in Insert mode too, as it does after the cursor was moved.
    pub ends_undo_steps: bool,
    /// True while the expression of a mapping is evaluated.
    pub evaluating_mapping: bool,
    /// Whether language mappings apply to the command line that is being typed.
    pub language_in_cmdline: bool,
    /// True while the character after `f`, `r` or their like is read, to which only language mappings apply.
    pub(super) reads_text_argument: bool,
    /// 'pastetoggle', as a mapping that holds even under 'paste'.
    pub(crate) paste_toggle: Option<std::rc::Rc<super::Mapping>>,
    pub listeners: Vec<KeyListener>,
    /// Says when keys are to be read as they were typed, as some popups ask.
    pub suspends_mappings: Option<fn(&Editor) -> bool>,
    /// Whether the queue holds the keys of `:normal`, and no others.
    pub is_in_normal_command: bool,
    /// The innermost wait for a key.
    pub wait: Option<KeyWait>,
    /// The same, until the event loop has taken it: a callback's own waits are for no key.
    pub new_wait: Option<KeyWait>,
    /// Does what follows a command, after callbacks have run in place of one.
    pub after_callbacks: Option<fn(&mut Editor) -> Result<()>>,
    pub(crate) repeat: crate::repeat::Repeat,
    pub(super) typed_since_read: Vec<Key>,
}

impl Typeahead {
    /// Gives `result`, or else what a mapping among the scripted keys that have just run has thrown.
    pub(crate) fn rethrow<T>(&mut self, result: Result<T>) -> Result<T> {
        let thrown = self.thrown.take_if(|(depth, _)| *depth > self.scripted);
        result.and_then(|value| thrown.map_or(Ok(value), |(_, error)| Err(error)))
    }

    /// Puts keys before all others, as a mapping or macro does.
    pub fn prepend(&mut self, keys: &[Key], remap: Remap) -> Result<()> {
        self.insert(keys, remap, false, false)
    }

    /// As `feedkeys()` does. Typed keys are recorded, end undo steps and survive errors.
    pub fn feed(&mut self, keys: &[Key], remap: Remap, typed: bool, at_front: bool) -> Result<()> {
        if at_front {
            return self.insert(keys, remap, typed, false);
        }
        self.queue.extend(keys.iter().map(|&key| Queued { key, remap, typed, silent: false, translated: false }));
        Ok(())
    }

    pub(super) fn insert(&mut self, keys: &[Key], remap: Remap, typed: bool, silent: bool) -> Result<()> {
        if self.queue.len() + keys.len() > MAX_QUEUED {
            self.clear();
            bail!("E74: Command too complex");
        }
        keys.iter()
            .rev()
            .for_each(|&key| self.queue.push_front(Queued { key, remap, typed, silent, translated: false }));
        Ok(())
    }

    /// Gives back a key that was read with mappings applied, to be read again as it is.
    pub fn unread(&mut self, key: Key) {
        self.queue.push_front(Queued {
            key,
            remap: Remap::No,
            typed: false,
            silent: self.last_silent,
            translated: false,
        });
    }

    /// Gives back a key from [`Editor::next_typed_key`].
    pub fn unread_typed(&mut self, key: Key) {
        self.input.push_front(Input::Key(key));
    }

    /// Supplies the function for a `Named::Callback` key that was just prepended.
    pub fn push_callback(&mut self, callback: Func) {
        self.callbacks.push(callback);
    }

    /// The function behind the `Named::Callback` key just read.
    pub fn take_callback(&mut self) -> Option<Func> {
        self.callbacks.pop()
    }

    /// Whether a read would find a key of its own, without waiting.
    pub fn has_keys(&self) -> bool {
        !self.queue.is_empty() || self.scripted == 0 && !self.input.is_empty()
    }

    /// The next key, before mappings.
    pub fn peek(&mut self) -> Option<Key> {
        if self.queue.is_empty() && self.scripted == 0 {
            self.take_input();
        }
        self.queue.front().map(|queued| queued.key)
    }

    /// The next key, if the user has typed it.
    pub fn peek_typed(&self) -> Option<Key> {
        match (self.queue.front(), self.input.front()) {
            (Some(queued), _) => queued.typed.then_some(queued.key),
            (_, Some(Input::Key(key))) => Some(*key),
            _ => None,
        }
    }

    /// How many keys are queued. A macro has ended when this has fallen to what it was before.
    pub fn len(&self) -> usize {
        self.queue.len()
    }

    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    /// Drops the rest of a mapping or macro, after an error.
    pub fn drop_untyped(&mut self) {
        let untyped = self.queue.iter().take_while(|queued| !queued.typed).count();
        self.queue.drain(..untyped);
    }

    pub fn clear(&mut self) {
        self.queue.clear();
        self.callbacks.clear();
    }

    pub(super) fn next_input(&mut self) -> Option<Key> {
        Some(match self.input.pop_front()? {
            Input::Key(key) => key,
            Input::Interrupt(claimed) if claimed.swap(true, std::sync::atomic::Ordering::SeqCst) => {
                return self.next_input();
            }
            Input::Interrupt(_) => Key::CTRL_C,
            Input::Mouse(key, row, col) => {
                self.mouse = (row, col);
                key
            }
            Input::Paste(text) => {
                self.pasted = text;
                Key::named(Named::Paste)
            }
        })
    }

    pub(super) fn take_input(&mut self) -> bool {
        let key = self.next_input();
        self.queue.extend(key.map(|key| Queued {
            key,
            remap: Remap::Yes,
            typed: true,
            silent: false,
            translated: false,
        }));
        key.is_some()
    }
}

/// Keys set aside by `inputsave()` or `:normal`.
pub struct SavedKeys(VecDeque<Queued>, Vec<Func>);

impl Typeahead {
    pub fn save(&mut self) -> SavedKeys {
        SavedKeys(std::mem::take(&mut self.queue), std::mem::take(&mut self.callbacks))
    }

    pub fn restore(&mut self, saved: SavedKeys) {
        (self.queue, self.callbacks) = (saved.0, saved.1);
    }
}

impl Editor {
    /// Runs `action` with only `keys` to read, as `:normal` does.
    pub fn with_keys<T>(
        &mut self,
        keys: &[Key],
        remap: Remap,
        action: impl FnOnce(&mut Editor) -> Result<T>,
    ) -> Result<T> {
        let saved = self.typeahead.save();
        self.typeahead.scripted += 1;
        let outer = std::mem::replace(&mut self.typeahead.is_in_normal_command, true);
        let result = self.typeahead.prepend(keys, remap).and_then(|()| action(self));
        self.typeahead.is_in_normal_command = outer;
        self.typeahead.scripted -= 1;
        self.typeahead.restore(saved);
        self.typeahead.rethrow(result)
    }
}
