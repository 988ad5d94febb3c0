//! The bytes that xterm sends for keys, the mouse and pasted text.

use alacritty_terminal::term::TermMode;
use tenon_sdk::ByteSlice;

/// As `getcharmod()` has them.
const SHIFT: usize = 2;
const CTRL: usize = 4;
const ALT: usize = 8 | 16;

/// Keys that end in a letter.
const LETTERED: [(&str, char); 12] = [
    ("Up", 'A'),
    ("Down", 'B'),
    ("Right", 'C'),
    ("Left", 'D'),
    ("Home", 'H'),
    ("End", 'F'),
    ("kHome", 'H'),
    ("kEnd", 'F'),
    ("F1", 'P'),
    ("F2", 'Q'),
    ("F3", 'R'),
    ("F4", 'S'),
];
/// Keys that are a number and a tilde.
const NUMBERED: [(&str, u8); 24] = [
    ("Insert", 2),
    ("kInsert", 2),
    ("Del", 3),
    ("kDel", 3),
    ("PageUp", 5),
    ("kPageUp", 5),
    ("PageDown", 6),
    ("kPageDown", 6),
    ("F5", 15),
    ("F6", 17),
    ("F7", 18),
    ("F8", 19),
    ("F9", 20),
    ("F10", 21),
    ("F11", 23),
    ("F12", 24),
    ("F13", 25),
    ("F14", 26),
    ("F15", 28),
    ("F16", 29),
    ("F17", 31),
    ("F18", 32),
    ("F19", 33),
    ("F20", 34),
];
/// Keys that type a character.
const TYPING: [(&str, &str); 7] = [
    ("BS", "\x7f"),
    ("kEnter", "\r"),
    ("kPlus", "+"),
    ("kMinus", "-"),
    ("kDivide", "/"),
    ("kMultiply", "*"),
    ("kPoint", "."),
];
const BUTTONS: [(&str, usize); 10] = [
    ("Left", 0),
    ("Middle", 1),
    ("Right", 2),
    ("MouseMove", 35),
    ("ScrollWheelUp", 64),
    ("ScrollWheelDown", 65),
    ("ScrollWheelLeft", 66),
    ("ScrollWheelRight", 67),
    ("X1", 128),
    ("X2", 129),
];

fn find<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(own, _)| *own == name).map(|(_, found)| *found)
}

/// Shift is 1, Alt 2 and Ctrl 4.
fn xterm_modifiers(mods: usize) -> usize {
    usize::from(mods & SHIFT != 0) + 2 * usize::from(mods & ALT != 0) + 4 * usize::from(mods & CTRL != 0)
}

fn character(text: &[u8], mods: usize) -> Vec<u8> {
    let control = match text {
        _ if mods & CTRL == 0 => None,
        b" " | b"2" => Some(0),
        b"/" | b"-" => Some(0x1f),
        b"\x7f" => Some(8),
        b"8" => Some(0x7f),
        [digit @ b'3'..=b'7'] => Some(digit - b'3' + 0x1b),
        [letter @ (b'@'..=b'_' | b'a'..=b'z')] => Some(letter & 0x1f),
        _ => None,
    };
    let prefix: &[u8] = if mods & ALT != 0 { b"\x1b" } else { b"" };
    [prefix, control.as_ref().map_or(text, std::slice::from_ref)].concat()
}

/// `key` is a character, or a name in angle brackets. `None` for a key that the program is not to hear of.
pub fn key(key: &[u8], mods: usize, cell: (usize, usize), mode: TermMode) -> Option<Vec<u8>> {
    let Some(name) = key.strip_prefix(b"<").and_then(|rest| rest.strip_suffix(b">")?.to_str().ok()) else {
        return Some(character(key, mods));
    };
    let modifiers = xterm_modifiers(mods);
    let text = if let Some(letter) = find(&LETTERED, name) {
        match modifiers {
            0 if mode.contains(TermMode::APP_CURSOR) || letter >= 'P' => format!("\x1bO{letter}"),
            0 => format!("\x1b[{letter}"),
            _ => format!("\x1b[1;{}{letter}", modifiers + 1),
        }
    } else if let Some(number) = find(&NUMBERED, name) {
        if modifiers == 0 { format!("\x1b[{number}~") } else { format!("\x1b[{number};{}~", modifiers + 1) }
    } else if let Some(text) = find(&TYPING, name).or(name.strip_prefix('k').filter(|digit| digit.len() == 1)) {
        return Some(character(text.as_bytes(), mods));
    } else {
        match name {
            "S-Tab" => "\x1b[Z".into(),
            "FocusGained" | "FocusLost" => return focus(name == "FocusGained", mode),
            _ => return mouse(name, modifiers, cell, mode),
        }
    };
    Some(text.into())
}

fn focus(is_gained: bool, mode: TermMode) -> Option<Vec<u8>> {
    mode.contains(TermMode::FOCUS_IN_OUT).then(|| if is_gained { b"\x1b[I" } else { b"\x1b[O" }.into())
}

fn mouse(name: &str, modifiers: usize, (row, column): (usize, usize), mode: TermMode) -> Option<Vec<u8>> {
    let button = BUTTONS.iter().find(|(start, _)| name.starts_with(start)).filter(|_| row > 0)?.1;
    let (is_drag, is_release) = (name.ends_with("Drag"), name.ends_with("Release"));
    let needed = match name {
        "MouseMove" => TermMode::MOUSE_MOTION,
        _ if is_drag => TermMode::MOUSE_MOTION | TermMode::MOUSE_DRAG,
        _ => TermMode::MOUSE_MODE,
    };
    if !mode.intersects(needed) {
        // A pager has no scrollback, and so the wheel moves its text.
        let arrow: &[u8] = find(&[("ScrollWheelUp", b"<Up>".as_slice()), ("ScrollWheelDown", b"<Down>")], name)?;
        let is_wanted = mode.contains(TermMode::ALT_SCREEN | TermMode::ALTERNATE_SCROLL);
        return key(arrow, 0, (0, 0), mode).filter(|_| is_wanted).map(|bytes| bytes.repeat(3));
    }
    let extra = 4 * modifiers + if is_drag { 32 } else { 0 };
    if mode.contains(TermMode::SGR_MOUSE) {
        return Some(format!("\x1b[<{};{column};{row}{}", button + extra, if is_release { 'm' } else { 'M' }).into());
    }
    let numbers = [if is_release { 3 } else { button } + extra, column, row];
    Some([b"\x1b[M".as_slice(), &numbers.map(|number| u8::try_from(number + 32).unwrap_or(u8::MAX))].concat())
}

/// Pasted text cannot end its own paste.
pub fn paste(text: &[u8], mode: TermMode) -> Vec<u8> {
    let text = text.replace("\r\n", "\n").replace("\n", "\r");
    if !mode.contains(TermMode::BRACKETED_PASTE) {
        return text;
    }
    [b"\x1b[200~".as_slice(), &text.replace("\x1b", ""), b"\x1b[201~"].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sent(name: &str, mods: usize, mode: TermMode) -> Option<String> {
        key(name.as_bytes(), mods, (2, 7), mode).map(|bytes| String::from_utf8(bytes).unwrap())
    }

    #[test]
    fn keys_follow_the_modes_that_the_program_has_set() {
        assert_eq!(sent("<Up>", 0, TermMode::NONE).unwrap(), "\x1b[A");
        assert_eq!(sent("<Up>", 0, TermMode::APP_CURSOR).unwrap(), "\x1bOA");
        assert_eq!(sent("<Del>", CTRL | SHIFT, TermMode::NONE).unwrap(), "\x1b[3;6~");
        assert_eq!(sent("<", ALT, TermMode::NONE).unwrap(), "\x1b<");
        assert_eq!(sent("<LeftMouse>", 0, TermMode::NONE), None);
        assert_eq!(sent("<LeftMouse>", 0, TermMode::MOUSE_REPORT_CLICK).unwrap(), "\x1b[M '\"");
        assert_eq!(sent("<RightRelease>", 0, TermMode::MOUSE_DRAG | TermMode::SGR_MOUSE).unwrap(), "\x1b[<2;7;2m");
    }

    #[test]
    fn a_paste_holds_no_end_marker() {
        assert_eq!(paste(b"a\n\x1b[201~b", TermMode::BRACKETED_PASTE), b"\x1b[200~a\r[201~b\x1b[201~");
    }
}
