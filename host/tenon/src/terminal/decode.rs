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
const CTRL_C: u8 = 0x03;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";
const STRING_END: &[u8] = b"\x1b\\";
/// More than this at once was not typed.
const LONGEST_TYPING: usize = 64;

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

/// What the decoder is waiting for, and so how long it should be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Awaited {
    /// Whether an Esc starts a sequence.
    AfterEscape,
    RestOfSequence,
    RestOfPaste,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Paste {
    #[default]
    No,
    /// So many of the pending bytes are known to hold no end mark.
    Running { searched: usize },
    /// Its end mark did not come in time. What comes next is either the rest of it, or keys.
    Stalled,
}

#[derive(Default)]
pub struct Decoder {
    /// rxvt has keys that are, on any other terminal, an Esc and typed text.
    is_rxvt: bool,
    pending: Vec<u8>,
    paste: Paste,
}

impl Decoder {
    pub fn for_terminal(name: &[u8]) -> Decoder {
        Decoder { is_rxvt: name.contains_str("rxvt"), ..Decoder::default() }
    }

    pub fn awaited(&self) -> Option<Awaited> {
        match self.pending[..] {
            _ if matches!(self.paste, Paste::Running { .. }) => Some(Awaited::RestOfPaste),
            [] => None,
            [ESC] => Some(Awaited::AfterEscape),
            _ => Some(Awaited::RestOfSequence),
        }
    }

    /// All that is whole once these bytes have come.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Decoded> {
        let mut batch = Vec::new();
        if matches!(self.paste, Paste::Running { .. }) && bytes == [CTRL_C] {
            batch = self.time_out();
        }
        if self.paste == Paste::Stalled {
            let goes_on = !bytes.starts_with(PASTE_START)
                && (bytes.contains_str(PASTE_END) || bytes.len() > LONGEST_TYPING && bytes[0] != ESC);
            self.paste = if goes_on { Paste::Running { searched: 0 } } else { Paste::No };
        }
        self.pending.extend_from_slice(bytes);
        self.drain(true, &mut batch);
        batch
    }

    /// What is pending, now that what was awaited has not come.
    pub fn time_out(&mut self) -> Vec<Decoded> {
        let mut batch = Vec::new();
        self.drain(false, &mut batch);
        batch
    }

    fn drain(&mut self, more: bool, batch: &mut Vec<Decoded>) {
        let mut rest = &self.pending[..];
        loop {
            if let Paste::Running { searched } = self.paste {
                let (len, next, paste) = match rest[searched..].find(PASTE_END) {
                    Some(at) => (searched + at, searched + at + PASTE_END.len(), Paste::No),
                    None if more => {
                        self.paste = Paste::Running { searched: rest.len().saturating_sub(PASTE_END.len()) };
                        break;
                    }
                    None => (rest.len(), rest.len(), Paste::Stalled),
                };
                batch.push(Decoded::Input(Input::Paste(rest[..len].replace("\r\n", "\n").replace("\r", "\n"))));
                (rest, self.paste) = (&rest[next..], paste);
            } else if let Some(text) = rest.strip_prefix(PASTE_START) {
                (rest, self.paste) = (text, Paste::Running { searched: 0 });
            } else if let Some((decoded, len)) = rxvt_key(rest).filter(|_| self.is_rxvt).or_else(|| decode(rest, more))
            {
                batch.push(decoded);
                rest = &rest[len..];
            } else {
                break;
            }
        }
        let used = self.pending.len() - rest.len();
        self.pending.drain(..used);
    }
}

fn rxvt_key(bytes: &[u8]) -> Option<(Decoded, usize)> {
    let [ESC, opener @ (b'[' | b'O'), letter @ b'a'..=b'd', ..] = *bytes else { return None };
    key(Key::Named(by_letter(letter.to_ascii_uppercase())?, if opener == b'[' { Mods::SHIFT } else { Mods::CTRL }), 3)
}

/// What `bytes` start with, and its length. `None` when they are empty, or unfinished while `more` may follow.
fn decode(bytes: &[u8], more: bool) -> Option<(Decoded, usize)> {
    match bytes {
        [] => None,
        [ESC] | [ESC, b'O' | b'P' | b'_'] | [ESC, b'[', b'['] if more => None,
        [ESC, b'O', letter, ..] if let Some(name) = by_letter(*letter) => key(Key::named(name), 3),
        [ESC, b'[', b'[', letter @ b'A'..=b'E', ..] => key(Key::named(by_number(u32::from(letter - b'A') + 11)?), 4),
        [ESC, b'[', b'M', report @ ..] => match *report {
            [code @ 32..=255, col @ (0 | 33..=255), row @ (0 | 33..=255), ..] => {
                Some((old_mouse_report(code, col, row), 6))
            }
            _ if more && report.len() < 3 => None,
            _ => key(Key::ESC, 1),
        },
        [ESC, b'[', rest @ ..] => control_sequence(rest, more),
        [ESC, b']', digits @ ..] if more && digits.iter().all(u8::is_ascii_digit) => None,
        [ESC, b']', rest @ ..] if starts_osc(rest) => {
            control_string(bytes, more, |answer| Decoded::Osc(answer.to_vec()))
        }
        [ESC, b'P', b'0'..=b'9' | b'>' | b'!' | b'$' | b'+' | b'=', ..] | [ESC, b'_', _, ..] => {
            control_string(bytes, more, |_| Decoded::Unknown)
        }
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

/// An answer that runs to a terminator. With any other control character in it, it was typed.
fn control_string(bytes: &[u8], more: bool, whole: fn(&[u8]) -> Decoded) -> Option<(Decoded, usize)> {
    let len = 2 + bytes[2..].iter().take_while(|byte| **byte >= b' ').count();
    match &bytes[len..] {
        [BEL, ..] => Some((whole(&bytes[..=len]), len + 1)),
        rest if rest.starts_with(STRING_END) => Some((whole(&bytes[..len + 2]), len + 2)),
        [] | [ESC] if more => None,
        _ => key(Key::Chord(bytes[1].into(), Mods::ALT), 2),
    }
}

/// What follows Esc and `[`.
fn control_sequence(rest: &[u8], more: bool) -> Option<(Decoded, usize)> {
    let (parameters, rest) = rest.split_at(rest.iter().take_while(|byte| (b'0'..=b'?').contains(byte)).count());
    // After one plain number, `$` ends a key of rxvt. Elsewhere it comes before the last byte.
    let is_plain = parameters.iter().all(u8::is_ascii_digit);
    let between = rest.iter().take_while(|byte| (b' '..=b'/').contains(byte) && !is_plain).count();
    let len = parameters.len() + between + 3;
    match rest.get(between) {
        None if more => None,
        Some(b'@'..=b'~') if between > 0 => Some((Decoded::Unknown, len)),
        Some(&last @ (b'@'..=b'~' | b'$')) if let Some(decoded) = sequence(parameters, last) => Some((decoded, len)),
        _ => key(Key::ESC, 1),
    }
}

/// From a terminal without the SGR form. It does not say which button was released, nor a place beyond column 223.
fn old_mouse_report(code: u8, col: u8, row: u8) -> Decoded {
    const BUTTON_AND_KIND: u32 = 0b110_0011;
    const RELEASE: u32 = 3;
    let (code, place) = (u32::from(code - 32), |byte: u8| usize::from(byte.wrapping_sub(33)));
    let key = if code & BUTTON_AND_KIND == RELEASE { mouse_key(code - RELEASE, true) } else { mouse_key(code, false) };
    key.map_or(Decoded::Unknown, |key| Decoded::Input(Input::Mouse(key, place(row), place(col))))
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
    let numbers: Vec<u32> =
        numbers.filter_map(|number| number.split_str(":").next()?.to_str().ok()?.parse().ok()).collect();
    let held = modifiers(numbers.get(1).map_or(0, |bits| bits.saturating_sub(1)));
    let pressed = match (&numbers[..], last) {
        (&[button, col, row], b'M' | b'm') if parameters.starts_with(b"<") => {
            let input = mouse_key(button, last == b'm')
                .map(|key| Input::Mouse(key, (row as usize).saturating_sub(1), (col as usize).saturating_sub(1)));
            return Some(input.map_or(Decoded::Unknown, Decoded::Input));
        }
        (_, b'I' | b'O') if parameters.is_empty() => return Some(Decoded::Focus(last == b'I')),
        (_, b'c') if parameters.starts_with(b">") => {
            return Some(Decoded::Version([b"\x1b[", parameters, b"c"].concat()));
        }
        (_, b'c') if parameters.starts_with(b"?") => {
            return Some(Decoded::Attributes([b"\x1b[", parameters, b"c"].concat()));
        }
        _ if parameters.first().is_some_and(|first| (b'<'..=b'?').contains(first)) => None,
        // The middle of the keypad.
        ([], b'E' | b'G') => return Some(Decoded::Unknown),
        (&[number], b'$' | b'^' | b'@') => {
            let held = [Mods::SHIFT, Mods::CTRL, Mods::CTRL | Mods::SHIFT][b"$^@".find_byte(last)?];
            by_number(number).map(|name| Key::Named(name, held))
        }
        ([], b'Z') => Some(Key::named(Named::BackTab)),
        (&[27, _, code], b'~') | (&[code, ..], b'u') => {
            return Some(by_code(code, held).map_or(Decoded::Unknown, |key| Decoded::Input(Input::Key(key))));
        }
        (&[number, ..], b'~') => by_number(number).map(Key::named),
        ([] | [1, ..], _) => by_letter(last).map(Key::named),
        _ => None,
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

    fn notation(batch: Vec<Decoded>) -> String {
        let name = |decoded| match decoded {
            Decoded::Input(Input::Key(key) | Input::Mouse(key, ..)) => tenon_editor::keys::to_notation(&[key], ""),
            Decoded::Input(Input::Paste(text)) => format!("({})", text.as_bstr()),
            _ => String::new(),
        };
        batch.into_iter().map(name).collect()
    }

    fn names(bytes: &[u8]) -> String {
        let mut decoder = Decoder::default();
        notation(decoder.feed(bytes)) + &notation(decoder.time_out())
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
            assert!(Decoder::default().feed(start).is_empty());
        }
    }

    #[test]
    fn a_paste_that_stalls_ends_unless_its_rest_comes() {
        for (next, wanted) in [(&b"\x1b:w"[..], "<M-:>w"), (b"two\x1b[201~x", "(two)x")] {
            let mut decoder = Decoder::default();
            decoder.feed(b"\x1b[200~one");
            assert_eq!(notation(decoder.time_out()), "(one)");
            assert_eq!(notation(decoder.feed(next)), wanted);
        }
    }
}
