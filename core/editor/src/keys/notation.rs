//! `<C-W>` notation.

use super::{Key, Mods, NAMED, Named, ctrl, decode_first};
use crate::Editor;
use crate::value::parse_number;
use tenon_text::chars;

/// The first name for a character is the one shown.
const CHARACTERS: &[(&str, char)] = &[
    ("Nul", '\0'),
    ("Tab", '\t'),
    ("NL", '\n'),
    ("CR", '\r'),
    ("Esc", '\x1b'),
    ("Space", ' '),
    ("lt", '<'),
    ("Bar", '|'),
    ("Bslash", '\\'),
    ("CSI", '\u{9b}'),
    ("Return", '\r'),
    ("Enter", '\r'),
    ("LF", '\n'),
    ("NewLine", '\n'),
    ("LineFeed", '\n'),
];

const ALIASES: &[(&str, Named)] = &[
    ("BackSpace", Named::Backspace),
    ("Delete", Named::Delete),
    ("Ins", Named::Insert),
    ("MouseDown", Named::WheelUp),
    ("MouseUp", Named::WheelDown),
    ("xUp", Named::Up),
    ("xDown", Named::Down),
    ("xLeft", Named::Left),
    ("xRight", Named::Right),
];

const MODIFIERS: &[(u8, Mods)] = &[
    (b'M', Mods::ALT),
    (b'T', Mods::META),
    (b'C', Mods::CTRL),
    (b'S', Mods::SHIFT),
    (b'2', Mods::DOUBLE_CLICK),
    (b'3', Mods::TRIPLE_CLICK),
    (b'D', Mods::SUPER),
    (b'A', Mods::ALT),
    (b'4', Mods::DOUBLE_CLICK.union(Mods::TRIPLE_CLICK)),
];

/// The key named at the start of `text`, such as `<C-W>`, and the length of its name.
pub fn parse_key_name(text: &[u8]) -> Option<(Key, usize)> {
    let inner = text.strip_prefix(b"<")?;
    let mut rest = inner.strip_prefix(b"*").unwrap_or(inner);
    let mut mods = Mods::NONE;
    while let [letter, b'-', more @ ..] = rest
        && more.len() > 1
        && let Some((_, modifier)) = MODIFIERS.iter().find(|(name, _)| *name == letter.to_ascii_uppercase())
    {
        (mods, rest) = (mods | *modifier, more);
    }
    let name = &rest[..1 + memchr::memchr(b'>', rest.get(1..)?)?];
    let is = |known: &str| known.as_bytes().eq_ignore_ascii_case(name);
    let key = match chars::decode(name) {
        (c, len) if len == name.len() => (!mods.is_empty()).then_some(Key::Char(c))?,
        _ if name == br#"\""# && !mods.is_empty() => Key::Char('"'),
        _ if name.len() > 5 && name[..5].eq_ignore_ascii_case(b"char-") => {
            Key::Char(char::from_u32(parse_number(&name[5..]).0.try_into().ok()?)?)
        }
        _ => (CHARACTERS.iter().find(|(known, _)| is(known)).map(|&(_, c)| Key::Char(c)))
            .or_else(|| NAMED.iter().find(|(_, known, _)| is(known)).map(|&(name, ..)| Key::named(name)))
            .or_else(|| ALIASES.iter().find(|(known, _)| is(known)).map(|&(_, name)| Key::named(name)))?,
    };
    Some((key.with(mods), text.len() - rest.len() + name.len() + 1))
}

/// `<C-W>`, or the character itself. Space, `<` and `|` are named only with a modifier.
pub fn key_name(key: Key) -> String {
    let character = |c: char| match CHARACTERS.iter().find(|(_, known)| *known == c) {
        Some((name, _)) => name.to_string(),
        None if c.is_ascii_control() => format!("C-{}", ctrl(c)),
        None => c.into(),
    };
    let (name, mods) = match key {
        Key::Char(c) if !c.is_ascii_control() => return c.into(),
        Key::Char(c) => (character(c), Mods::NONE),
        Key::Chord(c, mods) => (character(c), mods),
        Key::Named(name, mods) => (NAMED[name as usize].1.into(), mods),
        Key::Byte(byte) => (format!("{byte:02x}"), Mods::NONE),
    };
    let held = MODIFIERS[..Mods::all().iter().count()].iter().filter(|(_, modifier)| mods.contains(*modifier));
    format!("<{}{name}>", held.flat_map(|(letter, _)| [char::from(*letter), '-']).collect::<String>())
}

/// Keys as a listing shows them. The characters in `also` are named too.
pub fn to_notation(keys: &[Key], also: &str) -> String {
    let named = |c: char| CHARACTERS.iter().find(|(_, known)| *known == c && also.contains(c));
    keys.iter()
        .map(|&key| key.char().and_then(named).map_or_else(|| key_name(key), |(name, _)| format!("<{name}>")))
        .collect()
}

impl Editor {
    /// The keys that a side of a mapping stands for, with `<Leader>` and `<SID>` as they are now.
    pub fn parse_keys(&self, text: &[u8]) -> Vec<Key> {
        self.parse_quoted_keys(text, false)
    }

    /// With `backslash_quotes`, a backslash makes the next character plain, as CTRL-V always does.
    pub fn parse_quoted_keys(&self, mut text: &[u8], backslash_quotes: bool) -> Vec<Key> {
        let mut keys = Vec::with_capacity(text.len());
        while !text.is_empty() {
            let len = match text {
                [b'<', ..] if let Some(len) = self.push_placeholder(text, &mut keys) => len,
                [0x16] => 1,
                [plain @ b' '..=b'~', ..] if !b"<\\".contains(plain) => {
                    keys.push(Key::Char(char::from(*plain)));
                    1
                }
                _ => {
                    let quoted =
                        usize::from(text[0] == ctrl('v') as u8 || backslash_quotes && matches!(text, [b'\\', _, ..]));
                    let (key, len) = parse_key_name(text).unwrap_or_else(|| decode_first(&text[quoted..]));
                    keys.push(key);
                    quoted + len
                }
            };
            text = &text[len..];
        }
        keys
    }

    fn push_placeholder(&self, text: &[u8], keys: &mut Vec<Key>) -> Option<usize> {
        let name = &text[..=memchr::memchr(b'>', text)?];
        let leader = |variable: &str| {
            super::decode(&self.global_string(variable).filter(|keys| !keys.is_empty()).unwrap_or_else(|| "\\".into()))
        };
        match name.to_ascii_lowercase().as_slice() {
            b"<leader>" => keys.extend(leader("mapleader")),
            b"<localleader>" => keys.extend(leader("maplocalleader")),
            b"<sid>" if self.context.script > 0 => {
                keys.push(Key::named(Named::Snr));
                keys.extend(format!("{}_", self.context.script).chars().map(Key::Char));
            }
            _ => return None,
        }
        Some(name.len())
    }
}

#[cfg(test)]
mod tests {
    use super::super::{decode, encode};
    use super::*;

    #[test]
    fn names_and_bytes_round_trip() {
        let text = "a<C-W><M-l><S-Tab><C-Left><Plug>(é)<Nul><C-Space><2-LeftMouse><M->><CR>";
        let keys = Editor::new().parse_keys(text.as_bytes());
        assert_eq!(to_notation(&decode(&encode(&keys)), ""), text);
    }

    #[test]
    fn unknown_names_are_plain_characters() {
        assert_eq!(encode(&Editor::new().parse_keys(b"<a><nope><c-a><S-a><lt>")), "<a><nope>\x01A<");
    }
}
