//! Keys that stand for text in any mode: CTRL-V, CTRL-K, CTRL-R and `<Cmd>`.

use tenon_editor::Func;
use tenon_editor::keys::{self, key_name};
use tenon_editor::registers::Register;

use crate::cmdline;
use crate::operator::put;
use crate::prelude::*;

pub const CTRL_V: Key = Key::Char(ctrl('v'));

/// A character as a line holds it, where LF stands for NUL.
pub fn bytes_of(c: char) -> Vec<u8> {
    (if c == '\0' { '\n' } else { c }).to_string().into_bytes()
}

/// The text that a key inserts; `None` for one that is only a command.
pub fn text_of(key: Key) -> Option<Vec<u8>> {
    const KEYPAD: &str = "+-/*\r.";
    match key {
        Key::Char(c) => Some(bytes_of(c)),
        Key::Byte(byte) => Some(vec![byte]),
        Key::Chord(c, Mods::SHIFT) => Some(bytes_of(c)),
        Key::Named(name, _) if (Named::Pad0..=Named::Pad9).contains(&name) => {
            Some(vec![b'0' + (name as u8 - Named::Pad0 as u8)])
        }
        Key::Named(name, _) if (Named::PadPlus..=Named::PadPoint).contains(&name) => {
            Some(vec![KEYPAD.as_bytes()[name as usize - Named::PadPlus as usize]])
        }
        _ => None,
    }
}

/// The character that a keypad key stands for; any other key as it is.
pub fn without_keypad(key: Key) -> Key {
    match key {
        Key::Named(Named::PadHome, mods) => Key::Named(Named::Home, mods),
        Key::Named(Named::PadEnd, mods) => Key::Named(Named::End, mods),
        Key::Named(Named::PadPageUp, mods) => Key::Named(Named::PageUp, mods),
        Key::Named(Named::PadPageDown, mods) => Key::Named(Named::PageDown, mods),
        Key::Named(Named::PadDelete, mods) => Key::Named(Named::Delete, mods),
        Key::Named(Named::PadInsert, mods) => Key::Named(Named::Insert, mods),
        // Only a 'keyprotocol' tells these apart from the plain key, and they mean the same unless they are mapped.
        Key::Named(Named::Backspace, Mods::CTRL | Mods::SHIFT) => Key::named(Named::Backspace),
        Key::Chord('6', Mods::CTRL) => Key::Char(ctrl('^')),
        Key::Chord(c, mods) if c != '\t' && (Mods::CTRL | Mods::SHIFT).contains(mods) => {
            Key::Char(if c.is_ascii_alphabetic() { ctrl(c) } else { c })
        }
        Key::Named(..) | Key::Chord(..) => text_of(key).map_or(key, |text| Key::Char(chars::decode(&text).0)),
        _ => key,
    }
}

/// Keys that type `keys` as text, control characters included.
pub fn literal_keys(keys: &[Key]) -> Vec<Key> {
    let is_command = |key: Key| key.char().is_some_and(|c| c.is_ascii_control());
    keys.iter().flat_map(|&key| is_command(key).then_some(CTRL_V).into_iter().chain([key])).collect()
}

/// The keys that type `text`, in which no byte is part of a key code.
pub fn keys_of_text(text: &[u8]) -> Vec<Key> {
    let key = |(at, c): (usize, char)| {
        if chars::decode(&text[at..]).1 == c.len_utf8() { Key::Char(c) } else { Key::Byte(text[at]) }
    };
    chars::char_indices(text).map(key).collect()
}

/// Runs `read` with `mark` shown where its text will go.
pub fn marked<T>(ed: &mut Editor, mark: char, read: impl FnOnce(&mut Editor) -> T) -> T {
    ed.display.placeholder = (ed.mode.is_inserting() || ed.mode == Mode::Cmdline).then_some(mark);
    let shown = ed.display.pending_keys.len();
    if ed.mode.is_inserting() {
        let typed: String = match mark {
            '"' => "^R".into(),
            '^' => "^V".into(),
            '?' => "^K".into(),
            first => format!("^K{first}"),
        };
        ed.display.pending_keys += &typed;
    }
    let result = read(ed);
    ed.display.placeholder = None;
    ed.display.pending_keys.truncate(shown);
    result
}

/// What follows CTRL-V: a key as text, or the code of a character.
pub fn read_literal(ed: &mut Editor) -> Result<Vec<u8>> {
    marked(ed, '^', read_key_or_code)
}

fn read_key_or_code(ed: &mut Editor) -> Result<Vec<u8>> {
    let first = match ed.next_raw_key()? {
        chord @ Key::Chord(..) => chord,
        key => without_keypad(key),
    };
    let (radix, max_digits) = match first.char() {
        Some('0'..='9') => (10, 2),
        Some('o' | 'O') => (8, 3),
        Some('x' | 'X') => (16, 2),
        Some('u') => (16, 4),
        Some('U') => (16, 8),
        _ => return Ok(text_of(first).unwrap_or_else(|| key_name(first).into_bytes())),
    };
    let mut code = first.char().and_then(|c| c.to_digit(10));
    for _ in 0..max_digits {
        let next = ed.await_key()?.map(without_keypad).and_then(Key::char);
        let Some(digit) = next.and_then(|c| c.to_digit(radix)) else { break };
        ed.next_raw_key()?;
        code = Some(code.unwrap_or(0) * radix + digit);
    }
    let Some(code) = code else { return read_key_or_code(ed) };
    let code = if max_digits <= 3 { code.min(0xff) } else { code };
    Ok(bytes_of(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)))
}

/// What follows CTRL-K; `None` when Esc gives it up.
pub fn read_digraph(ed: &mut Editor) -> Result<Option<Vec<u8>>> {
    let first = match marked(ed, '?', Editor::next_raw_key)? {
        Key::ESC => return Ok(None),
        Key::Char(first) => first,
        special => return Ok(Some(key_name(special).into_bytes())),
    };
    match marked(ed, first, Editor::next_raw_key)? {
        Key::ESC => Ok(None),
        Key::Char(second) => digraph(ed, first, second).map(Some),
        special => Ok(Some(key_name(special).into_bytes())),
    }
}

/// What two characters stand for. With no plugin to know better, that is the second.
pub fn digraph(ed: &mut Editor, first: char, second: char) -> Result<Vec<u8>> {
    let answer = ed.ask_hook(tenon_editor::extend::Hook::DIGRAPH, &[String::from_iter([first, second]).into()])?;
    let answer = answer.map(|text| text.to_str()).transpose()?;
    Ok(bytes_of(answer.and_then(|text| text.lossy().chars().next()).unwrap_or(second)))
}

/// Asks for the expression of the `=` register. False when that was given up.
pub fn read_expression(ed: &mut Editor) -> Result<bool> {
    let Some(expression) = cmdline::read(ed, cmdline::Prompt::of_kind('='))? else { return Ok(false) };
    if !expression.is_empty() {
        ed.set_register('=', Register { lines: vec![expression], ..Register::default() })?;
    }
    Ok(true)
}

/// What CTRL-R and `name` insert.
pub fn register_contents(ed: &mut Editor, name: char) -> Result<Register> {
    const WORD: char = ctrl('w');
    const BIG_WORD: char = ctrl('a');
    const FILE: char = ctrl('f');
    const PATH: char = ctrl('p');
    const LINE: char = ctrl('l');
    let text = match name {
        WORD | BIG_WORD => ed.word_at_cursor(name == BIG_WORD).ok_or_else(|| error!("E348: No string under cursor"))?.1,
        FILE | PATH => ed.file_name_at_cursor().ok_or_else(|| error!("E446: No file name under cursor"))?,
        LINE => ed.cursor_line(),
        '=' if !read_expression(ed)? || ed.register_text('=').is_empty() => Str::new(),
        '=' | '.' | ':' | '%' | '#' | '/' => return put::fetch(ed, Some(name)),
        _ => return put::fetch(ed, Some(name)).map_err(|_| Error::failed()),
    };
    Ok(Register { lines: vec![text], ..Register::default() })
}

/// What a `<Cmd>`, `<ScriptCmd>` or callback key runs.
#[derive(Clone)]
pub enum Embedded {
    /// With the script of a `<ScriptCmd>`, which a repeat needs after other mappings have run.
    Command {
        keys: Vec<Key>,
        script: Option<tenon_editor::owner::Context>,
    },
    Callback(Func),
}

impl Embedded {
    pub fn read(ed: &mut Editor, key: Key) -> Result<Embedded> {
        if key == Key::named(Named::Callback) {
            return ed.typeahead.take_callback().map(Embedded::Callback).ok_or_else(Error::failed);
        }
        let mut keys = Vec::new();
        loop {
            match ed.typeahead.peek().map(|_| ed.next_raw_key()).transpose()? {
                None => bail!("E1255: <Cmd> mapping must end with <CR>"),
                Some(Key::ENTER | Key::Char('\n')) => {
                    let script = (key == Key::named(Named::ScriptCmd)).then_some(ed.typeahead.mapping_context);
                    return Ok(Embedded::Command { keys, script });
                }
                Some(Key::Named(Named::Cmd | Named::ScriptCmd, _)) => {
                    bail!("E1136: <Cmd> mapping must end with <CR> before second <Cmd>")
                }
                Some(key) => keys.push(key),
            }
        }
    }

    pub fn run(&self, ed: &mut Editor) -> Result<()> {
        match self {
            Embedded::Callback(function) => function.call(ed, &[]).map(drop),
            Embedded::Command { keys, script: None } => ed.execute(keys::encode(keys)),
            Embedded::Command { keys, script: Some(script) } => {
                ed.with_context(*script, |ed| ed.execute(keys::encode(keys)))
            }
        }
    }
}

/// Reads and runs what `key` embeds. An error is shown and does not end the mode.
pub fn run_embedded(ed: &mut Editor, key: Key) -> Result<()> {
    let result = Embedded::read(ed, key).and_then(|embedded| ed.collecting_messages(|ed| embedded.run(ed)));
    match result {
        Err(error) if error.kind == tenon_editor::ErrorKind::Thrown && !ed.is_catching() => {
            ed.report(Error::new(error.to_string()))
        }
        result => ed.carry_on(result),
    }
}
