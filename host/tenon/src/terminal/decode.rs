//! The bytes that a terminal sends, as keys.
//!
//! crossterm's reader drops what follows an Esc when that starts no sequence it knows, as in a fast `<Esc>Otext`,
//! and replaces invalid UTF-8 in a paste. Here every byte that is no sequence is a key.

use bstr::ByteSlice;
use tenon_editor::input::Input;
use tenon_editor::keys::{Key, Mods, Named, ctrl};
use tenon_text::chars;

const BEL: u8 = 0x07;
const ESC: u8 = 0x1B;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";

#[derive(Debug)]
pub enum Decoded {
    Input(Input),
    Focus(bool),
    /// The terminal's answer to the question of its version.
    Version(Vec<u8>),
    /// Its answer to the question of what it can do.
    Attributes(Vec<u8>),
    /// Its answer to an operating system command.
    Osc(Vec<u8>),
    /// A whole sequence that means nothing to us.
    Unknown,
}

fn key(key: Key, len: usize) -> Option<(Decoded, usize)> {
    Some((Decoded::Input(Input::Key(key)), len))
}

/// What `bytes` start with, and its length. `None` when they are empty, or unfinished while `more` may follow.
pub fn decode(bytes: &[u8], more: bool) -> Option<(Decoded, usize)> {
    match bytes {
        [] => None,
        _ if bytes.starts_with(PASTE_START) => {
            let end = bytes.rfind(PASTE_END).and_then(|_| bytes.find(PASTE_END))?;
            let text = bytes[PASTE_START.len()..end].replace("\r\n", "\n").replace("\r", "\n");
            Some((Decoded::Input(Input::Paste(text)), end + PASTE_END.len()))
        }
        [ESC] | [ESC, b'O'] if more => None,
        [ESC, b'O', letter, ..] if let Some(name) = by_letter(*letter) => key(Key::named(name), 3),
        [ESC, b'[', rest @ ..] => {
            let len = rest.iter().take_while(|byte| (b'0'..=b'?').contains(byte)).count();
            match rest.get(len) {
                None if more => None,
                Some(&last) if let Some(decoded) = sequence(&rest[..len], last) => Some((decoded, len + 3)),
                _ => key(Key::ESC, 1),
            }
        }
        [ESC, b']', rest @ ..] if starts_osc(rest) => match (rest.find_byte(BEL), rest.find(b"\x1b\\")) {
            (None, None) if more => None,
            (None, None) => key(Key::ESC, 1),
            (bell, terminator) => {
                let end = bell.map(|at| at + 3).into_iter().chain(terminator.map(|at| at + 4)).min()?;
                Some((Decoded::Osc(bytes[..end].to_vec()), end))
            }
        },
        [ESC, next @ (b' '..=b'~'), ..] => key(Key::Chord(char::from(*next), Mods::ALT), 2),
        [0x7F, ..] => key(Key::named(Named::Backspace), 1),
        _ => match chars::decode(bytes) {
            (c, len) if len == c.len_utf8() => key(Key::Char(c), len),
            _ if more
                && std::str::from_utf8(bytes)
                    .is_err_and(|error| error.error_len().is_none() && error.valid_up_to() == 0) =>
            {
                None
            }
            _ => key(Key::Byte(bytes[0]), 1),
        },
    }
}

fn starts_osc(text: &[u8]) -> bool {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits > 0 && text.get(digits) == Some(&b';')
}

fn by_letter(letter: u8) -> Option<Named> {
    use Named::*;
    b"ABCDHFPQRS".find_byte(letter).map(|index| [Up, Down, Right, Left, Home, End, F1, F2, F3, F4][index])
}

fn by_number(number: u32) -> Option<Named> {
    use Named::*;
    const NUMBERS: [u32; 20] = [1, 2, 3, 4, 5, 6, 7, 8, 11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];
    let names =
        [Home, Insert, Delete, End, PageUp, PageDown, Home, End, F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12];
    NUMBERS.iter().position(|&known| known == number).map(|index| names[index])
}

/// A key that a 'keyprotocol' reports by the code of its character.
fn by_code(code: u32, held: Mods) -> Option<Key> {
    use Named::*;
    /// Where kitty numbers the keypad, and after it the keys that mean nothing here.
    const KEYPAD: u32 = 57399;
    const PRIVATE: std::ops::RangeInclusive<u32> = 0xe000..=0xf8ff;
    const MOVES: [Named; 10] = [Left, Right, Up, Down, PageUp, PageDown, Home, End, Insert, Delete];
    let key = match code.checked_sub(KEYPAD) {
        Some(index @ ..18) => Key::Char(b"0123456789./*-+\r=,"[index as usize].into()),
        Some(index @ ..28) => Key::named(MOVES[index as usize - 18]),
        _ if PRIVATE.contains(&code) => return None,
        _ if code == 0x7F => Key::named(Backspace),
        _ => Key::Char(char::from_u32(code)?),
    };
    // Shift has already made the symbol what it is.
    let is_symbol = key.char().is_some_and(|c| !c.is_alphabetic() && !c.is_control() && c != ' ');
    Some(match key.with(if is_symbol { held - Mods::SHIFT } else { held }) {
        Key::Chord('6', Mods::CTRL) => Key::Char(ctrl('^')),
        Key::Chord('-' | '/', Mods::CTRL) => Key::Char(ctrl('_')),
        Key::Chord(' ' | '2', Mods::CTRL) => Key::Char('\0'),
        Key::Chord(' ', Mods::SHIFT) => Key::Char(' '),
        key => key,
    })
}

/// From xterm's bits: shift, alt, control and super.
fn modifiers(bits: u32) -> Mods {
    [Mods::SHIFT, Mods::ALT, Mods::CTRL, Mods::SUPER]
        .into_iter()
        .enumerate()
        .filter(|(bit, _)| bits & 1 << bit != 0)
        .map(|(_, held)| held)
        .collect()
}

/// A control sequence, by its parameters and last byte. `None` when it is more likely Esc and typed text.
fn sequence(parameters: &[u8], last: u8) -> Option<Decoded> {
    let numbers = parameters.strip_prefix(b"<").unwrap_or(parameters).split_str(";");
    let numbers: Vec<u32> = numbers.filter_map(|number| number.to_str().ok()?.parse().ok()).collect();
    let held = modifiers(numbers.get(1).map_or(0, |bits| bits.saturating_sub(1)));
    let pressed = match (&numbers[..], last) {
        (&[button, col, row], b'M' | b'm') if parameters.starts_with(b"<") => {
            let input = mouse_key(button, last == b'm')
                .map(|key| Input::Mouse(key, (row as usize).saturating_sub(1), (col as usize).saturating_sub(1)));
            return Some(input.map_or(Decoded::Unknown, Decoded::Input));
        }
        ([], b'I' | b'O') => return Some(Decoded::Focus(last == b'I')),
        (_, b'c') if parameters.starts_with(b">") => {
            return Some(Decoded::Version([b"\x1b[", parameters, b"c"].concat()));
        }
        (_, b'c') if parameters.starts_with(b"?") => {
            return Some(Decoded::Attributes([b"\x1b[", parameters, b"c"].concat()));
        }
        ([], b'Z') => Some(Key::named(Named::BackTab)),
        (&[27, _, code], b'~') | (&[code, ..], b'u') => {
            return Some(by_code(code, held).map_or(Decoded::Unknown, |key| Decoded::Input(Input::Key(key))));
        }
        (&[number, ..], b'~') => by_number(number).map(Key::named),
        _ => by_letter(last).map(Key::named),
    };
    pressed
        .map(|key| Decoded::Input(Input::Key(key.with(held))))
        .or((!parameters.is_empty()).then_some(Decoded::Unknown))
}

fn mouse_key(code: u32, released: bool) -> Option<Key> {
    use Named::*;
    const DRAG: u32 = 32;
    const WHEEL: u32 = 64;
    let names: &[Named] = match code {
        _ if code & WHEEL != 0 => &[WheelUp, WheelDown, WheelLeft, WheelRight],
        _ if released => &[LeftRelease, MiddleRelease, RightRelease],
        _ if code & DRAG != 0 => &[LeftDrag, MiddleDrag, RightDrag, MouseMove],
        _ => &[LeftMouse, MiddleMouse, RightMouse],
    };
    Some(Key::Named(*names.get(code as usize & 3)?, modifiers(code >> 2 & 7)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(mut bytes: &[u8]) -> String {
        let mut keys = Vec::new();
        while let Some((decoded, len)) = decode(bytes, false) {
            if let Decoded::Input(Input::Key(key) | Input::Mouse(key, ..)) = decoded {
                keys.push(key);
            }
            bytes = &bytes[len..];
        }
        tenon_editor::keys::to_notation(&keys, "")
    }

    #[test]
    fn sequences_become_keys() {
        assert_eq!(
            names(b"\x1b[A\x1bOP\x1b[1;5C\x1b[3~\x1b[Z\x7f\x1b[<0;3;4M\x1b[13;2u"),
            "<Up><F1><C-Right><Del><S-Tab><BS><LeftMouse><S-CR>"
        );
    }

    #[test]
    fn key_protocols_give_the_usual_keys() {
        assert_eq!(
            names(b"\x1b[27;2;33~\x1b[27;2;65~\x1b[119;5u\x1b[27u\x1b[57414u\x1b[57441;2u\x1b[54;5u"),
            "!A<C-W><Esc><CR><C-^>"
        );
    }

    #[test]
    fn nothing_typed_after_escape_is_lost() {
        assert_eq!(names(b"\x1bOtext\x1b[[\x1b\x1b\xff"), "<M-O>text<Esc>[[<Esc><Esc><ff>");
    }

    #[test]
    fn an_unfinished_sequence_waits() {
        for start in [&b"\x1b"[..], b"\x1b[1;", b"\xe6\x97", b"\x1b[200~text"] {
            assert!(decode(start, true).is_none());
        }
    }
}
