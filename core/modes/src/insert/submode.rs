//! A plugin's submode of Insert mode, such as completion: it sees each key first, and types text of its own.

use bstr::ByteSlice;
use tenon_editor::owner::Slot;
use tenon_editor::services::Missing;
use tenon_editor::{Func, keys};

use super::{Session, insert_at_cursor};
use crate::format::{self, Opened, Opening};
use crate::indent::triggers::{Trigger, fires};
use crate::prelude::*;
use crate::{events, typed};

/// Gets CTRL-N, CTRL-P and CTRL-X outside a submode.
const START_FUNCTION: &str = "insert_complete";
/// Told of typing under 'autocomplete'.
const TYPED_FUNCTION: &str = "insert_autocomplete";

#[derive(Clone)]
pub struct Submode {
    /// Gets each key, and tells whether it took it. No key at all means that Insert mode is ending.
    pub on_key: Func,
    /// What `mode(1)` has after its first letters.
    pub name: String,
    pub label: Option<String>,
    pub note: String,
    /// Keys to which no mapping applies.
    pub unmapped: Vec<Key>,
}

/// What has been typed for a plugin, and is not yet part of the change.
enum Typed {
    Erased(char),
    Key(Key),
}

#[derive(Default)]
struct State {
    submode: Option<Submode>,
    typed: Vec<Typed>,
    /// Where the first of that went.
    start: Option<Pos>,
    /// What it has covered in Replace mode, the latest last.
    covered: Vec<Vec<u8>>,
    /// Text has gone in that wrapping and indenting have not seen.
    is_unformatted: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct SubmodeSlot;

impl Slot for SubmodeSlot {
    type State = Option<Submode>;

    fn read(&self, ed: &Editor) -> Option<Submode> {
        current(ed).cloned()
    }

    fn write(&self, ed: &mut Editor, submode: Option<Submode>) {
        ed.display.submode = submode.as_ref().map(|submode| submode.name.clone()).unwrap_or_default();
        ed.display.label = submode.as_ref().and_then(|submode| submode.label.clone());
        ed.display.label_note = submode.as_ref().map(|submode| submode.note.clone()).unwrap_or_default();
        ed.display.menu.take_if(|_| submode.is_none());
        ed.state::<State>().submode = submode;
    }

    fn describe(&self) -> String {
        "submode of Insert mode".into()
    }
}

pub fn current(ed: &Editor) -> Option<&Submode> {
    ed.states.get::<State>()?.submode.as_ref()
}

pub fn enter(ed: &mut Editor, submode: Submode) -> Result<()> {
    ed.register(SubmodeSlot, Some(submode));
    events::mode_changed(ed)
}

pub fn leave(ed: &mut Editor) -> Result<()> {
    if current(ed).is_none() {
        return Ok(());
    }
    SubmodeSlot.write(ed, None);
    ed.release(SubmodeSlot);
    events::mode_changed(ed)
}

/// Replaces the text from `start` to the cursor, so that `.` repeats it. With `indents`, a line break acts as Enter.
pub fn replace_typed(ed: &mut Editor, start: Pos, text: &[u8], indents: bool) -> Result<()> {
    let cursor = ed.cursor();
    let mut old = bstr::join("\n", ed.buf().text().lines(start.line..cursor.line));
    old.extend((start.line < cursor.line).then_some(b'\n'));
    old.extend_from_slice(&ed.cursor_line()[..cursor.col]);
    let old = &old[start.col..];
    let kept = crate::cmdline::common_start(&[old.into(), text.into()], false).len();
    if kept == old.len() && kept == text.len() {
        return Ok(());
    }
    erase(ed, start.after(&old[..kept]), &old[kept..])?;
    let first = ed.cursor();
    let state = ed.state::<State>();
    (state.start, state.is_unformatted) = (Some(state.start.map_or(first, |start| start.min(first))), true);
    for (index, line) in text[kept..].split_str("\n").enumerate() {
        if index > 0 {
            break_line(ed, indents)?;
        }
        write(ed, line)?;
    }
    Ok(())
}

/// Takes back `text`, which lies between `start` and the cursor.
fn erase(ed: &mut Editor, start: Pos, text: &[u8]) -> Result<()> {
    if ed.mode == Mode::Insert || start.line < ed.cursor().line {
        ed.state::<State>().covered.clear();
        if !text.is_empty() {
            ed.replace_text(start, ed.cursor(), [b""])?;
        }
        ed.place(start);
    }
    while ed.cursor().col > start.col {
        ed.check_interrupt()?;
        let (cursor, previous) = (ed.cursor(), chars::previous_cluster(&ed.cursor_line(), ed.cursor().col));
        if let Some(covered) = ed.state::<State>().covered.pop() {
            ed.splice(cursor.line, previous..cursor.col, &covered)?;
        }
        ed.place_col(previous);
    }
    let erased: Vec<_> = chars::clusters(text).map(|(_, cluster)| Typed::Erased(chars::decode(cluster).0)).collect();
    ed.state::<State>().typed.extend(erased.into_iter().rev());
    Ok(())
}

fn break_line(ed: &mut Editor, indents: bool) -> Result<()> {
    if indents {
        format::open_line(ed, Opening { splits: true, ..Opening::default() })?;
    } else {
        let cursor = ed.cursor();
        ed.replace_text(cursor, cursor, [b"", b""])?;
        ed.place(Pos::new(cursor.line + 1, 0));
    }
    ed.state::<State>().typed.push(Typed::Key(Key::Char('\n')));
    Ok(())
}

fn write(ed: &mut Editor, text: &[u8]) -> Result<()> {
    if ed.mode == Mode::Insert {
        insert_at_cursor(ed, 0, text)?;
    } else {
        let (line, cursor) = (ed.cursor_line(), ed.cursor());
        let mut end = cursor.col;
        for _ in chars::clusters(text) {
            let covered = end..next_col(&line, end).min(line.len());
            end = covered.end;
            ed.state::<State>().covered.push(line[covered].to_vec());
        }
        if !text.is_empty() {
            ed.splice(cursor.line, cursor.col..end, text)?;
            ed.place_col(cursor.col + text.len());
        }
    }
    ed.state::<State>().typed.extend(typed::literal_keys(&typed::keys_of_text(text)).into_iter().map(Typed::Key));
    Ok(())
}

/// A function that a plugin adds, which is loaded for it if need be.
fn provided(ed: &mut Editor, name: &str) -> Result<Option<Func>> {
    if ed.functions.added(name.as_bytes()).is_none() {
        ed.provide(Missing::Function(name.as_bytes()))?;
    }
    Ok(ed.functions.added(name.as_bytes()).cloned())
}

pub(super) fn next_key(ed: &mut Editor) -> Result<Key> {
    let is_unmapped = |ed: &Editor, key| current(ed).is_some_and(|submode| submode.unmapped.contains(&key));
    if current(ed).is_some() && ed.await_key()?.is_some_and(|key| is_unmapped(ed, key)) {
        return ed.next_raw_key();
    }
    ed.next_key()
}

impl Session {
    /// Offers a key to the submode, or with `None` the end of typing, and tells whether it was taken.
    pub(super) fn offer_key(&mut self, ed: &mut Editor, key: Option<Key>) -> Result<bool> {
        let Some(state) = ed.states.get::<State>() else { return Ok(false) };
        let on_key = state.submode.as_ref().map(|submode| submode.on_key.clone());
        let answer = on_key.map(|on_key| on_key.call(ed, &[keys::encode(key.as_slice()).into()])).transpose();
        if key.is_none() || answer.is_err() {
            leave(ed)?;
        }
        self.adopt_typed(ed)?;
        answer?.map_or(Ok(false), |answer| answer.to_bool())
    }

    /// Makes what a plugin has typed part of the change.
    fn adopt_typed(&mut self, ed: &mut Editor) -> Result<()> {
        let state = ed.state::<State>();
        if let (Some(start), typed) = (state.start.take(), std::mem::take(&mut state.typed)) {
            self.prepare(ed, &[])?;
            self.start = self.start.min(start);
            for typed in typed {
                // Trying one match after another leaves no trail of keys.
                let is_plain = !self.keys.iter().rev().take(2).any(|&key| key == typed::CTRL_V);
                match typed {
                    Typed::Erased(c) if is_plain && self.keys.last() == Some(&Key::Char(c)) => _ = self.keys.pop(),
                    Typed::Erased(_) => self.keys.push(Key::named(Named::Backspace)),
                    Typed::Key(key) => self.keys.push(key),
                }
            }
        }
        let state = ed.state::<State>();
        if state.submode.is_none() && std::mem::take(&mut state.is_unformatted) {
            self.replaced.append(&mut state.covered);
            if ed.cursor().col > indent_len(&ed.cursor_line()) {
                self.options.opened = Opened::default();
            }
            self.format_typed(ed)?;
        }
        Ok(())
    }

    /// Indents and wraps as if the character before the cursor had just been typed.
    fn format_typed(&mut self, ed: &mut Editor) -> Result<()> {
        if fires(ed, Trigger::After(Key::named(Named::Ignore))) {
            crate::indent::recompute_at_cursor(ed)?;
        }
        let (last, length) = chars::decode_last(&ed.cursor_line()[..ed.cursor().col]);
        if length > 0 && format::text_width(ed) > 0 {
            ed.place_col(ed.cursor().col - length);
            let wrapped = format::wrap_while_typing(ed, last, (self.start, self.start_width));
            ed.place_col((ed.cursor().col + length).min(ed.cursor_line().len()));
            if wrapped? {
                self.replaced.clear();
            }
        }
        Ok(())
    }

    pub(super) fn complete(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let Some(start) = provided(ed, START_FUNCTION)? else {
            bail!("E117: No plugin provides completion; :PluginReload complete brings it back")
        };
        let result = start.call(ed, &[keys::encode(&[key]).into()]);
        self.adopt_typed(ed).and(result.map(drop))
    }

    /// Under 'autocomplete', tells of a character or Backspace after which no key is waiting.
    pub(super) fn announce_typing(&mut self, ed: &mut Editor, key: Key) -> Result<()> {
        let is_typing = key.char().map_or(key == Key::named(Named::Backspace), |c| !c.is_control() || c == ctrl('h'));
        if !is_typing
            || self.ending.is_some()
            || ed.flag(opt::paste)
            || ed.typeahead.has_keys()
            || current(ed).is_some()
        {
            return Ok(());
        }
        provided(ed, TYPED_FUNCTION)?.map_or(Ok(()), |typed| typed.call(ed, &[]).map(drop))
    }
}
